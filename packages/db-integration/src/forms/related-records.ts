import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import { isPermitted, mayAttempt } from '../http/access.js';
import { textIn } from '../http/body.js';
import type { SavedForm } from '../saved/saved-query.js';
import type { Option } from '../views/controls.js';
import { asText } from '../views/html.js';
import type { Editing } from './editing.js';
import type { Field } from './fields.js';
import { openEditing } from './open-editing.js';
import { findRelated, optionsOf, relationOf, searchRelated } from './relations.js';
import { type FormInput, readFields, readSubmission } from './submission.js';
import { saveRecord } from './write.js';

// The buttons that search for or add a related record post the whole form, so that the answer keeps what was typed.
export const RELATION_BUTTON = '_relation';
export const searchName = ({ name }: Field): string => `_search.${name}`;
export const draftName = ({ name }: Field): string => `_adding.${name}`;
export const draftPrefix = ({ name }: Field): string => `_new.${name}.`;

/** What a relation field shows beside its key. */
export interface RelationState {
  readonly search?: string;
  readonly matches?: readonly Option[];
  /** The fields of a related record that is being added. */
  readonly draft?: { readonly editing: Editing; readonly entries?: FormInput };
  /** The related record that this request has added. */
  readonly added?: Option;
}

/** The form with which this visitor may add a record to the field's related table. */
export async function relatedForm(editing: Editing, field: Field): Promise<SavedForm | undefined> {
  const { ctx, db, form } = editing;
  const name = field.settings.relation?.form;
  if (field.type !== 'relation' || (name === undefined && !form.formOfTable)) return undefined;
  const { target } = await relationOf(editing, field);
  const related = name === undefined ? form.formOfTable!(target.name) : await ctx.site.catalog.find(name);
  if (related?.type !== 'form' || related.definition.actions?.includes('insert') === false) return undefined;
  if (
    ctx.site.database(related.definition) !== db ||
    related.definition.table.toLowerCase() !== target.name.toLowerCase()
  ) {
    throw invalidDefinition(
      `Saved query "${form.name}": the field "${field.name}" needs a form of the table "${target.name}".`,
    );
  }
  return (await mayAttempt(ctx, related, 'insert')) && (await isPermitted(ctx, related, 'insert'))
    ? related
    : undefined;
}

/**
 * Searches or adds related records, if the posted form asks for that. A draft that is open is added by any "Save", so
 * that it cannot be lost. The result is empty if the form itself is to be saved.
 */
export async function runRelationSteps(editing: Editing, posted: FormData): Promise<Map<string, RelationState>> {
  const states = new Map<string, RelationState>();
  const pressed = textIn(posted, RELATION_BUTTON);
  for (const field of editing.fields.filter(({ type }) => type === 'relation')) {
    const isPressed = (button: string) => pressed === `${button}:${field.name}`;
    if (isPressed('search')) {
      const search = textIn(posted, searchName(field));
      states.set(field.name, { search, matches: await searchRelated(editing, field, search) });
    }
    if (isPressed('cancel')) states.set(field.name, {});
    else if (isPressed('new') || posted.has(draftName(field))) {
      const step = isPressed('new') ? 'open' : pressed === '' || isPressed('add') ? 'add' : 'keep';
      states.set(field.name, { ...states.get(field.name), ...(await runDraft(editing, field, posted, step)) });
    }
  }
  return states;
}

async function runDraft(
  parent: Editing,
  field: Field,
  posted: FormData,
  step: 'open' | 'keep' | 'add',
): Promise<RelationState> {
  const form = await relatedForm(parent, field);
  if (!form) return {};
  const opened = await openEditing(parent.ctx, form, 'insert');
  const editing = {
    ...opened,
    isNested: true,
    fields: opened.fields.filter(({ type, required }) => type !== 'upload' || required),
  };
  if (editing.fields.some(({ type }) => type === 'upload')) {
    throw invalidDefinition(`Saved query "${form.name}" requires a file, so it cannot be used inside another form.`);
  }
  if (step === 'open') return { draft: { editing } };

  const own = new FormData();
  const prefix = draftPrefix(field);
  for (const [name, value] of posted) if (name.startsWith(prefix)) own.append(name.slice(prefix.length), value);
  if (step === 'keep')
    return { draft: { editing, entries: { ...(await readFields(editing, editing.fields, own)), errors: new Map() } } };

  const entries = await readSubmission(editing, editing.fields, own);
  const outcome = entries.errors.size === 0 ? await saveRecord(editing, entries) : undefined;
  if (outcome && 'refusal' in outcome) entries.errors.set('', outcome.refusal);
  if (!outcome || 'refusal' in outcome) return { draft: { editing, entries } };

  const { value } = await relationOf(parent, field);
  const added = await findRelated(parent, field, asText(getOwn(outcome.values, value.name)));
  return { added, matches: parent.options.has(field.name) ? undefined : added && [added] };
}

/** The form's options again, with the related records that were just added. */
export async function withAddedOptions(editing: Editing, states: ReadonlyMap<string, RelationState>): Promise<Editing> {
  const options = new Map(editing.options);
  for (const field of editing.fields) {
    const added = states.get(field.name)?.added;
    if (added && options.has(field.name)) options.set(field.name, (await optionsOf(editing, field)) ?? [added]);
  }
  return { ...editing, options };
}
