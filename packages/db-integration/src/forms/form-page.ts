import type { Content, WriteAction } from '../definitions/common.js';
import { WRITE_ACTIONS } from '../definitions/forms.js';
import type { WriteResult } from '../definitions/hooks.js';
import { requireAccess, mayAttempt } from '../http/access.js';
import { readForm, textIn } from '../http/body.js';
import { pageResponse, redirect } from '../http/responses.js';
import type { Visit } from '../http/visit.js';
import type { SavedForm } from '../saved/saved-query.js';
import { html } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { addressOf } from '../views/links.js';
import { type Editing, openEditing, pickColumns } from './editing.js';
import { isDeferred, renderDeletion, renderEntryForm, renderReview, FORM_STEP_FIELD } from './form-view.js';
import { readSubmission } from './submission.js';
import { maxBytesOf } from './uploads.js';
import { deleteRecord, saveRecord } from './write.js';

const REPORTS = { insert: 'inserted', edit: 'edited', delete: 'deleted' } as const;

const actionOf = ({ definition }: SavedForm, name: string | null) =>
  (definition.actions ?? WRITE_ACTIONS).find((action) => action === name);

/** `step` is an action, or `done` for the report that follows one when the form has no redirect. */
export async function formPage(visit: Visit, form: SavedForm, step: string, back = ''): Promise<Response | undefined> {
  const action = actionOf(form, step === 'done' ? visit.parameters.get('_action') : step);
  if (!action) return undefined;
  if (step === 'done') return reportPage(visit, form, action);
  const editing = await openEditing(visit, form, action);
  const cancel = cancelLink(editing, back);
  if (visit.request.method === 'POST') return (action === 'delete' ? handleDeletion : handleEntry)(editing, cancel);
  const render = action === 'delete' ? renderDeletion : renderEntryForm;
  return show(editing, render(editing, undefined, cancel));
}

async function handleDeletion(editing: Editing, cancel: Content): Promise<Response> {
  await readForm(editing.visit);
  const outcome = await deleteRecord(editing);
  if ('refusal' in outcome) return show(editing, renderDeletion(editing, outcome.refusal, cancel), 409);
  return redirectAfterWrite(editing, outcome);
}

async function handleEntry(editing: Editing, cancel: Content): Promise<Response> {
  const { visit, form, fields } = editing;
  const uploads = fields.filter((field) => field.type === 'upload');
  const posted = await readForm(
    visit,
    uploads.reduce((sum, field) => sum + maxBytesOf(visit.site, field.settings), 0),
  );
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
  const body = isReview ? renderReview(editing, submission) : renderEntryForm(editing, submission, cancel);
  return show(editing, body, errors.size === 0 ? 200 : hasConflict ? 409 : 422);
}

function redirectAfterWrite({ visit, form, action, key }: Editing, { values }: WriteResult): Response {
  const link = action === 'delete' ? form.definition.redirectAfterDelete : form.definition.redirect;
  const report = visit.url(`${form.name}/done`, { ...pickColumns(values, key), _action: action });
  try {
    return redirect(visit, (link && addressOf(visit, form.name, link, values)) ?? report);
  } catch (error) {
    // The record is written, so a faulty link must not look like a failure to save.
    visit.site.report(error, visit.request);
    return redirect(visit, report);
  }
}

/** Links to the form's `redirect` target for this record, or else to `back`. */
function cancelLink({ visit, form, record }: Editing, back: string): Content {
  const { redirect: link } = form.definition;
  const address = (link && record && addressOf(visit, form.name, link, record)) ?? visit.url(back);
  return html`<a href="${address}">${visit.text('cancel')}</a>`;
}

async function show({ visit, form, action }: Editing, body: Content, status?: number): Promise<Response> {
  const heading = headingOf(visit, form);
  const page = { ...heading, title: `${heading.title}: ${visit.text(action)}`, body };
  const response = await pageResponse(visit, page, status);
  response.headers.set('cache-control', 'no-store');
  return response;
}

async function reportPage(visit: Visit, form: SavedForm, action: WriteAction): Promise<Response> {
  await requireAccess(visit, mayAttempt(visit, form, action));
  const body = html`<p class="notice" role="status">${visit.text(REPORTS[action])}</p>
    <div class="buttons">
      ${actionOf(form, 'insert') && html`<a href="${visit.url(form.name)}">${visit.text('insert')}</a>`}
      <a href="${visit.url('')}">${visit.text('pages')}</a>
    </div>`;
  return pageResponse(visit, { ...headingOf(visit, form), body });
}
