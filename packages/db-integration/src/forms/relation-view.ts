import type { Content } from '../definitions/common.js';
import { controlId, hiddenInputs, type Option, renderControl } from '../views/controls.js';
import { html } from '../views/html.js';
import { type Editing, initialTexts } from './editing.js';
import { renderField } from './field-view.js';
import type { Field } from './fields.js';
import {
  draftName,
  draftPrefix,
  RELATION_BUTTON,
  relatedForm,
  type RelationState,
  searchName,
} from './related-records.js';
import { findRelated, MAX_MATCHES } from './relations.js';
import type { FormInput } from './submission.js';

const button = (step: string, { name }: Field, label: string) =>
  html`<button name="${RELATION_BUTTON}" value="${step}:${name}" formnovalidate>${label}</button>`;

/** A relation field: a list, or a key and a search if there are too many rows, and the way to add a related record. */
export async function renderRelation(
  editing: Editing,
  field: Field,
  entries?: FormInput,
  state: RelationState = {},
): Promise<Content> {
  const { ctx } = editing;
  const values = state.added ? [state.added.value] : (entries?.texts.get(field.name) ?? initialTexts(editing, field));
  const chooser = editing.options.has(field.name)
    ? renderField(editing, field, entries, { values })
    : await renderSearch(editing, field, values, entries, state);
  const adding = state.draft
    ? renderDraft(field, state.draft)
    : (await relatedForm(editing, field)) &&
      html`<div class="buttons minor">${button('new', field, ctx.text('addRelated', { label: field.label }))}</div>`;
  const notice =
    state.added && html`<p class="notice" role="status">${ctx.text('relatedAdded', { label: state.added.label })}</p>`;
  return html`<div class="relation" id="${controlId(field.name)}-relation">${chooser}${notice}${adding}</div>`;
}

async function renderSearch(
  editing: Editing,
  field: Field,
  values: readonly string[],
  entries: FormInput | undefined,
  { search, matches }: RelationState,
): Promise<Content> {
  const { ctx } = editing;
  const current = values[0] === undefined ? undefined : await findRelated(editing, field, values[0].trim());
  const help = [field.settings.help && ctx.label(field.settings.help)];
  let chooser: Content;
  if (matches?.length) {
    const listed = matches.slice(0, MAX_MATCHES);
    const withKey = ({ value, label }: Option) => ({ value, label: label === value ? value : `${label} (${value})` });
    const options = [current && !listed.some(({ value }) => value === current.value) ? current : [], listed]
      .flat()
      .map(withKey);
    if (matches.length > MAX_MATCHES) help.push(ctx.text('moreMatches', { max: MAX_MATCHES }));
    chooser = renderField(editing, { ...field, type: 'radio' }, entries, {
      values,
      options,
      help: help.join(' ').trim(),
    });
  } else {
    if (current && current.label !== current.value) help.unshift(current.label);
    chooser = renderField(editing, field, entries, { values, help: help.filter(Boolean).join(' – ') });
  }
  const box = renderControl({
    kind: 'search',
    name: searchName(field),
    label: ctx.text('findRelated', { label: field.label }),
    values: search === undefined ? [] : [search],
  });
  const nothing = matches?.length === 0 && html`<p class="notice" role="status">${ctx.text('empty')}</p>`;
  return html`${chooser}
    <div class="finder">${box}${button('search', field, ctx.text('search'))}</div>
    ${nothing}`;
}

function renderDraft(parent: Field, { editing, entries }: NonNullable<RelationState['draft']>): Content {
  const { ctx, fields } = editing;
  const problems = [...(entries?.errors ?? [])].filter(([name]) => !fields.some((field) => field.name === name));
  return html`<fieldset class="draft">
    <legend>${ctx.text('addRelated', { label: parent.label })}</legend>
    ${problems.map(([, message]) => html`<p class="alert" role="alert">${message}</p>`)}
    ${hiddenInputs(draftName(parent), [1])}
    ${fields.map((field) => renderField(editing, field, entries, { name: draftPrefix(parent) + field.name }))}
    <div class="buttons minor">
      ${button('add', parent, ctx.text('add'))}${button('cancel', parent, ctx.text('cancel'))}
    </div>
  </fieldset>`;
}
