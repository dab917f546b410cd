import type { Content } from '../definitions/common.js';
import { csrfField } from '../http/csrf.js';
import { controlId, hiddenInputs } from '../views/controls.js';
import { attributes, html } from '../views/html.js';
import { renderPairs } from '../views/table.js';
import { seenField } from './conflicts.js';
import type { Editing } from './editing.js';
import { renderField } from './field-view.js';
import type { Field } from './fields.js';
import type { FormInput } from './submission.js';
import { displayText, summarize } from './summary.js';

export const FORM_STEP_FIELD = '_step';

/**
 * With `confirm`, passwords and files are asked for on the review page. They would otherwise have to be sent back to
 * the browser, or be kept on the server for a confirmation that may never come.
 */
export const isDeferred = ({ form }: Editing, { type }: Field): boolean =>
  form.definition.confirm === true && (type === 'password' || type === 'upload');

export function renderEntryForm(editing: Editing, entries: FormInput | undefined, cancel: Content): Content {
  const { visit, form } = editing;
  const fields = editing.fields.filter((field) => !isDeferred(editing, field));
  const later = editing.fields.filter((field) => isDeferred(editing, field)).map((field) => field.label);
  return renderForm(
    editing,
    fields,
    entries?.errors,
    html`${fields.map((field) => renderField(editing, field, entries))}
      ${later.length > 0 && html`<p class="notice">${visit.text('deferred', { fields: later.join(', ') })}</p>`}
      <div class="buttons">
        <button class="primary">${visit.text(form.definition.confirm ? 'review' : 'save')}</button>${cancel}
      </div>`,
  );
}

export function renderReview(editing: Editing, entries: FormInput): Content {
  const { visit } = editing;
  const entered = editing.fields.filter(({ name }) => entries.texts.has(name));
  const deferred = editing.fields.filter((field) => isDeferred(editing, field));
  const textsOf = ({ name }: Field) => entries.texts.get(name)!;
  const carried = entered.map((field) => hiddenInputs(field.name, textsOf(field).length > 0 ? textsOf(field) : ['']));
  return renderForm(
    editing,
    deferred,
    entries.errors,
    html`<p class="notice">${visit.text('reviewPrompt')}</p>
      ${renderPairs(entered.map((field) => [field.label, displayText(editing, field, textsOf(field)) || '–']))}
      ${carried} ${deferred.map((field) => renderField(editing, field, entries))}
      <div class="buttons">
        <button class="primary" name="${FORM_STEP_FIELD}" value="save">${visit.text('confirm')}</button>
        <button name="${FORM_STEP_FIELD}" value="change" formnovalidate>${visit.text('change')}</button>
      </div>`,
  );
}

export function renderDeletion(editing: Editing, refusal: string | undefined, cancel: Content): Content {
  const { visit } = editing;
  return renderForm(
    editing,
    [],
    undefined,
    html`<p class="alert" role="alert">${refusal ?? visit.text('deletePrompt')}</p>
      ${renderPairs(summarize(editing, editing.shown))}
      <div class="buttons"><button class="danger">${visit.text('delete')}</button>${cancel}</div>`,
  );
}

function renderForm(
  editing: Editing,
  fields: readonly Field[],
  errors: FormInput['errors'] | undefined,
  body: Content,
) {
  const { visit } = editing;
  const problems = [...(errors ?? [])].map(([name, message]) => {
    const field = fields.find((candidate) => candidate.name === name);
    return html`<li>${field ? html`<a href="#${controlId(name)}">${field.label}: ${message}</a>` : message}</li>`;
  });
  const enctype = fields.some((field) => field.type === 'upload') && 'multipart/form-data';
  return html`<form class="card narrow" method="post" action="${visit.urlWith()}" ${attributes({ enctype })}>
    ${
      problems.length > 0 &&
      html`<div class="problems" role="alert">
        <p>${visit.text('correct')}</p>
        <ul>
          ${problems}
        </ul>
      </div>`
    }
    ${csrfField(visit)} ${seenField(editing)} ${body}
  </form>`;
}
