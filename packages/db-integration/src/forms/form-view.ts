import type { Content } from '../definitions/common.js';
import { csrfField } from '../http/csrf.js';
import { assetUrl } from '../views/assets.js';
import { controlId, hiddenInputs } from '../views/controls.js';
import { attributes, html } from '../views/html.js';
import { renderPairs } from '../views/table.js';
import { seenField } from './conflicts.js';
import type { Editing } from './editing.js';
import { renderField } from './field-view.js';
import type { Field } from './fields.js';
import type { RelationState } from './related-records.js';
import { renderRelation } from './relation-view.js';
import type { FormInput } from './submission.js';
import { displayText, summarize } from './summary.js';

export const FORM_STEP_FIELD = '_step';

/**
 * With `confirm`, passwords and files are asked for on the review page. They would otherwise have to be sent back to
 * the browser, or be kept on the server for a confirmation that may never come.
 */
export const isDeferred = ({ form }: Editing, { type }: Field): boolean =>
  form.definition.confirm === true && (type === 'password' || type === 'upload');

export interface EntryForm {
  readonly cancel: Content;
  readonly entries?: FormInput;
  readonly relations?: ReadonlyMap<string, RelationState>;
  /** Where the form is posted. Default: this page. */
  readonly address?: string;
}

export async function renderEntryForm(
  editing: Editing,
  { cancel, entries, relations, address }: EntryForm,
): Promise<Content> {
  const { ctx, form } = editing;
  const fields = editing.fields.filter((field) => !isDeferred(editing, field));
  const later = editing.fields.filter((field) => isDeferred(editing, field)).map((field) => field.label);
  const controls: Content[] = [];
  for (const field of fields) {
    const state = relations?.get(field.name);
    controls.push(
      field.type === 'relation'
        ? await renderRelation(editing, field, entries, state)
        : renderField(editing, field, entries),
    );
  }
  // The Enter key presses a form's first button, which would otherwise be a relation's.
  const body = html`<button class="unseen" tabindex="-1" aria-hidden="true"></button>${controls}
    ${later.length > 0 && html`<p class="notice">${ctx.text('deferred', { fields: later.join(', ') })}</p>`}
    <div class="buttons">
      <button class="primary">${ctx.text(form.definition.confirm ? 'review' : 'save')}</button>${cancel}
    </div>`;
  return renderForm(editing, fields, entries?.errors, body, address);
}

export function renderReview(editing: Editing, entries: FormInput): Content {
  const { ctx } = editing;
  const entered = editing.fields.filter(({ name }) => entries.texts.has(name));
  const deferred = editing.fields.filter((field) => isDeferred(editing, field));
  const textsOf = ({ name }: Field) => entries.texts.get(name)!;
  const carried = entered.map((field) => hiddenInputs(field.name, textsOf(field).length > 0 ? textsOf(field) : ['']));
  return renderForm(
    editing,
    deferred,
    entries.errors,
    html`<p class="notice">${ctx.text('reviewPrompt')}</p>
      ${renderPairs(entered.map((field) => [field.label, displayText(editing, field, textsOf(field)) || '–']))}
      ${carried} ${deferred.map((field) => renderField(editing, field, entries))}
      <div class="buttons">
        <button class="primary" name="${FORM_STEP_FIELD}" value="save">${ctx.text('confirm')}</button>
        <button name="${FORM_STEP_FIELD}" value="change" formnovalidate>${ctx.text('change')}</button>
      </div>`,
  );
}

export function renderDeletion(editing: Editing, refusal: string | undefined, cancel: Content): Content {
  const { ctx } = editing;
  return renderForm(
    editing,
    [],
    undefined,
    html`<p class="alert" role="alert">${refusal ?? ctx.text('deletePrompt')}</p>
      ${renderPairs(summarize(editing, editing.shown))}
      <div class="buttons"><button class="danger">${ctx.text('delete')}</button>${cancel}</div>`,
  );
}

function renderForm(
  editing: Editing,
  fields: readonly Field[],
  errors: FormInput['errors'] | undefined,
  body: Content,
  address = editing.ctx.urlWith(),
) {
  const { ctx } = editing;
  const problems = [...(errors ?? [])].map(([name, message]) => {
    const field = fields.find((candidate) => candidate.name === name);
    return html`<li>${field ? html`<a href="#${controlId(name)}">${field.label}: ${message}</a>` : message}</li>`;
  });
  const enctype = fields.some((field) => field.type === 'upload') && 'multipart/form-data';
  return html`<form class="card narrow" method="post" action="${address}" ${attributes({ enctype })}>
      ${
        problems.length > 0 &&
        html`<div class="problems" role="alert">
          <p>${ctx.text('correct')}</p>
          <ul>
            ${problems}
          </ul>
        </div>`
      }
      ${csrfField(ctx)} ${seenField(editing)} ${body}
    </form>
    <script type="module" src="${assetUrl(ctx, 'form.js')}"></script>`;
}
