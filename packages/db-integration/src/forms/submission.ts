import type { Row } from '../definitions/common.js';
import type { Parsed } from '../definitions/forms.js';
import { getOwn } from '../definitions/rules.js';
import { textsIn } from '../http/body.js';
import { MAX_OPTIONS } from '../select/choices.js';
import { isNumeric, isText } from '../tables.js';
import type { Problem } from '../values.js';
import { changeOf } from './conflicts.js';
import { readLocalized, readTyped } from './conversion.js';
import { type Editing, initialTexts, comparableTexts } from './editing.js';
import { type Field, hasDefault } from './fields.js';
import { findRelated } from './relations.js';
import { displayText } from './summary.js';
import { fileNamesIn, newStoredName } from './stored-files.js';
import { checkUpload, maxFilesOf } from './uploads.js';

/** The posted input and its errors, for rendering the form again. */
export interface FormInput {
  readonly texts: ReadonlyMap<string, readonly string[]>;
  /** Error messages by field name. A message under any other name is about the whole form. */
  readonly errors: Map<string, string>;
  /** Uploads by field name. They are written to disk only once the whole form is valid. */
  readonly files: ReadonlyMap<string, readonly File[]>;
}

export interface Submission extends FormInput {
  readonly values: Row;
  /** Someone else changed one of the same fields meanwhile. */
  readonly hasConflict: boolean;
}

/** `undefined` leaves the column as it is, or to its default. */
type FieldResult = Parsed | Problem | undefined;

export const removalName = (field: Field): string => `_remove.${field.name}`;

/** Reads only the given fields, so nothing else that was posted can reach a column. */
export async function readFields(editing: Editing, fields: readonly Field[], form: FormData): Promise<Submission> {
  const { ctx } = editing;
  const texts = new Map<string, string[]>();
  const errors = new Map<string, string>();
  const files = new Map<string, File[]>();
  const values: [string, unknown][] = [];
  let hasConflict = false;
  for (const field of fields) {
    if (field.type === 'display' || field.type === 'computed') continue;
    let outcome: FieldResult;
    let isConflict: boolean;
    if (field.type === 'upload') {
      const chosen = form
        .getAll(field.name)
        .flatMap((file) => (file instanceof File && file.name !== '' ? [file] : []));
      const removed = textsIn(form, removalName(field));
      if (chosen.length > 0) files.set(field.name, chosen);
      texts.set(removalName(field), removed);
      outcome = readUpload(editing, field, chosen, removed);
      isConflict = chosen.length + removed.length > 0 && changeOf(editing, field, form, ['new file']) === 'both';
    } else {
      const isLeftOut = !form.has(field.name) && field.type !== 'checkbox' && !field.settings.multiple;
      const posted = textsIn(form, field.name).filter(Boolean).slice(0, MAX_OPTIONS);
      const change = isLeftOut ? 'theirs' : changeOf(editing, field, form, posted);
      const typed = change === 'theirs' ? initialTexts(editing, field) : posted;
      if (field.type !== 'password') texts.set(field.name, typed);
      outcome = await readField(editing, field, typed);
      isConflict = change === 'both';
    }
    if (isConflict) {
      hasConflict = true;
      const value = displayText(editing, field, initialTexts(editing, field));
      outcome = field.type === 'upload' ? { problem: 'fileConflict' } : { problem: 'conflict', details: { value } };
    }
    if (!outcome) continue;
    if ('value' in outcome) values.push([field.name, outcome.value]);
    else
      errors.set(
        field.name,
        'error' in outcome ? ctx.label(outcome.error) : ctx.text(outcome.problem, outcome.details),
      );
  }

  return { texts, errors, files, hasConflict, values: Object.fromEntries(values) };
}

/** Reads the fields, and if each is valid, asks the `validate` hooks about them together. */
export async function readSubmission(editing: Editing, fields: readonly Field[], form: FormData): Promise<Submission> {
  const { ctx, context } = editing;
  const submission = await readFields(editing, fields, form);
  const { errors } = submission;
  if (errors.size > 0) return submission;
  for (const hooks of ctx.site.hooks(editing.form)) {
    for (const [name, message] of Object.entries((await hooks.validate?.(submission.values, context)) ?? {})) {
      if (message) errors.set(name, ctx.label(message));
    }
  }
  return submission;
}

/** A single file replaces the stored one. With `multiple`, new files follow those that are kept. */
function readUpload(editing: Editing, field: Field, files: readonly File[], removed: readonly string[]): FieldResult {
  const { settings, column } = field;
  const stored = fileNamesIn(getOwn(editing.record, field.name));
  if (stored.length > 0 && files.length + removed.length === 0) return undefined;
  const problem = files.map((file) => checkUpload(editing.ctx.site, settings, file)).find(Boolean);
  if (problem) return problem;
  const names = [...stored.filter((name) => settings.multiple && !removed.includes(name)), ...files.map(newStoredName)];
  const max = maxFilesOf(settings, column);
  if (files.length > 0 && names.length > max) return { problem: 'fileCount', details: { max } };
  return names.length > 0 ? { value: names.join(',') } : readEmpty(editing, field);
}

function readEmpty({ action }: Editing, { required, column, type }: Field): FieldResult {
  if (required) return { problem: 'required' };
  if (type === 'checkbox') return { value: 0 };
  if (action === 'insert' && hasDefault(column) && column.default === undefined) return undefined;
  if (column.nullable) return { value: null };
  if (isText(column)) return { value: '' };
  if (action === 'insert' && hasDefault(column)) return undefined;
  return isNumeric(column) ? { value: 0 } : { problem: 'required' };
}

async function readField(editing: Editing, field: Field, typed: readonly string[]): Promise<FieldResult> {
  const { record, shown, options, context } = editing;
  const isBlank = typed.every((text) => text.trim() === '');
  if (field.type === 'password' && record && typed.length === 0) return undefined;
  if (isBlank && field.required) return { problem: 'required' };
  // An untouched field keeps its value exactly, even one that its control cannot hold, such as a fraction of a second.
  const stored = getOwn(record, field.name);
  if (record && stored === getOwn(shown, field.name) && isUntouched(field, typed, initialTexts(editing, field))) {
    return { value: stored };
  }
  if (isBlank) return readEmpty(editing, field);

  const [first = ''] = typed;
  if (field.custom?.parse) return field.custom.parse(first, context);
  const offered = options.get(field.name);
  if (offered) {
    const chosen = field.type === 'select' && field.settings.multiple ? [...new Set(typed)] : [first];
    if (!chosen.every((value) => offered.some((option) => option.value === value))) return { problem: 'invalidChoice' };
    return readTyped(field, chosen.join(','));
  }
  if (field.type === 'relation' && !(await findRelated(editing, field, first.trim())))
    return { problem: 'invalidChoice' };
  const text = ['text', 'textarea', 'password', 'custom'].includes(field.type) ? first : first.trim();
  return readLocalized(field, text, editing.ctx.locales);
}

const isUntouched = (field: Field, typed: readonly string[], initial: readonly string[]) =>
  field.type !== 'password' && comparableTexts(field, typed) === comparableTexts(field, initial);
