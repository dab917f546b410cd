import type { Content, Row, WriteAction } from '../definitions/common.js';
import { WRITE_ACTIONS } from '../definitions/forms.js';
import type { WriteResult } from '../definitions/hooks.js';
import { hasCode } from '../errors.js';
import { requireAccess, mayAttempt } from '../http/access.js';
import { readForm, textIn } from '../http/body.js';
import { DiscardedFile } from '../http/multipart.js';
import { pageResponse, redirect } from '../http/responses.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedForm } from '../saved/saved-query.js';
import { html } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { addressOf } from '../views/links.js';
import { type Editing, pickColumns } from './editing.js';
import { isDeferred, renderDeletion, renderEntryForm, renderReview, FORM_STEP_FIELD } from './form-view.js';
import { openEditing } from './open-editing.js';
import { renderRecordGone } from './record-gone.js';
import { RELATION_BUTTON, runRelationSteps, withAddedOptions } from './related-records.js';
import { readFields, readSubmission } from './submission.js';
import { uploadBytesOf } from './uploads.js';
import { deleteRecord, saveRecord } from './write.js';

export const REPORTS = { insert: 'inserted', edit: 'edited', delete: 'deleted' } as const;

const actionOf = ({ definition }: SavedForm, name: string | null) =>
  (definition.actions ?? WRITE_ACTIONS).find((action) => action === name);

/** `step` is an action, or `done` for the report that follows one when the form has no redirect. `back` is where "Cancel" leads. */
export async function formPage(
  ctx: RequestContext,
  form: SavedForm,
  step: string,
  back = ctx.url(''),
): Promise<Response | undefined> {
  const action = actionOf(form, step === 'done' ? ctx.parameters.get('_action') : step);
  if (!action) return undefined;
  if (step === 'done') return reportPage(ctx, form, action);
  try {
    const editing = await openEditing(ctx, form, action);
    const cancel = cancelLink(editing, back);
    if (ctx.request.method === 'POST')
      return await (action === 'delete' ? handleDeletion : handleEntry)(editing, cancel);
    return await show(
      editing,
      action === 'delete' ? renderDeletion(editing, undefined, cancel) : await renderEntryForm(editing, { cancel }),
    );
  } catch (error) {
    if (action === 'insert' || !hasCode(error, 'PAGE_NOT_FOUND')) throw error;
    return show({ ctx, form, action }, await renderRecordGone(ctx, form, action, cancelLink({ ctx, form }, back)), 404);
  }
}

async function handleDeletion(editing: Editing, cancel: Content): Promise<Response> {
  await readForm(editing.ctx);
  const outcome = await deleteRecord(editing);
  if ('refusal' in outcome) return show(editing, renderDeletion(editing, outcome.refusal, cancel), 409);
  return redirectAfterWrite(editing, outcome);
}

async function handleEntry(editing: Editing, cancel: Content): Promise<Response> {
  const { ctx, form, fields } = editing;
  const posted = await readForm(ctx, uploadBytesOf(ctx.site, fields));
  const relations = await runRelationSteps(editing, posted);
  if (relations.size > 0 || posted.has(RELATION_BUTTON)) {
    const entries = await readFields(editing, fields, posted);
    // The form is not being saved, so only a conflict is reported: the form that goes back no longer reveals it.
    if (!entries.hasConflict) entries.errors.clear();
    const isRefused = [...relations.values()].some(({ draft }) => draft?.entries?.errors.size);
    const body = await renderEntryForm(await withAddedOptions(editing, relations), { cancel, entries, relations });
    return show(editing, body, isRefused ? 422 : 200);
  }
  const step = form.definition.confirm ? textIn(posted, FORM_STEP_FIELD) : 'save';
  const asked = step === 'save' ? fields : fields.filter((field) => !isDeferred(editing, field));
  const submission = await readSubmission(editing, asked, posted);
  const { errors } = submission;
  const isOnReviewPage = (name: string) => fields.some((field) => field.name === name && isDeferred(editing, field));

  let { hasConflict } = submission;
  if (step === 'save' && errors.size === 0) {
    const outcome = await saveRecord(editing, submission);
    if (!('refusal' in outcome)) return redirectAfterWrite(editing, outcome);
    errors.set('', outcome.refusal);
    hasConflict = outcome.isConflict;
  }
  // Ignore errors about passwords and files until the review page, which is where they are entered.
  if (step !== 'save') for (const name of [...errors.keys()].filter(isOnReviewPage)) errors.delete(name);
  const isReview = step !== 'change' && [...errors.keys()].every(isOnReviewPage);
  const body = isReview
    ? renderReview(editing, submission)
    : await renderEntryForm(editing, { cancel, entries: submission });
  const isTooLarge = [...submission.files.values()].flat().some((file) => file instanceof DiscardedFile);
  return show(editing, body, errors.size === 0 ? 200 : hasConflict ? 409 : isTooLarge ? 413 : 422);
}

function redirectAfterWrite({ ctx, form, action, key }: Editing, { values }: WriteResult): Response {
  const link = action === 'delete' ? form.definition.redirectAfterDelete : form.definition.redirect;
  const report = ctx.url(`${form.name}/done`, { ...pickColumns(values, key), _action: action });
  try {
    return redirect(ctx, (link && addressOf(ctx, form.name, link, values)) ?? report);
  } catch (error) {
    // The record is written, so a faulty link must not look like a failure to save.
    ctx.site.report(error, ctx.request);
    return redirect(ctx, report);
  }
}

/** Links to the form's `redirect` target for this record, or else to `back`. */
function cancelLink(
  { ctx, form, record }: { ctx: RequestContext; form: SavedForm; record?: Row },
  back: string,
): Content {
  const { redirect: link } = form.definition;
  const address = (link && record && addressOf(ctx, form.name, link, record)) ?? back;
  return html`<a href="${address}">${ctx.text('cancel')}</a>`;
}

async function show(
  { ctx, form, action }: Pick<Editing, 'ctx' | 'form' | 'action'>,
  body: Content,
  status?: number,
): Promise<Response> {
  const heading = headingOf(ctx, form);
  const page = { ...heading, title: `${heading.title}: ${ctx.text(action)}`, body };
  const response = await pageResponse(ctx, page, status);
  response.headers.set('cache-control', 'no-store');
  return response;
}

async function reportPage(ctx: RequestContext, form: SavedForm, action: WriteAction): Promise<Response> {
  await requireAccess(ctx, mayAttempt(ctx, form, action));
  const body = html`<p class="notice" role="status">${ctx.text(REPORTS[action])}</p>
    <div class="buttons">
      ${actionOf(form, 'insert') && html`<a href="${ctx.url(form.name)}">${ctx.text('insert')}</a>`}
      <a href="${ctx.url('')}">${ctx.text('pages')}</a>
    </div>`;
  return pageResponse(ctx, { ...headingOf(ctx, form), body });
}
