import type { Row } from '../definitions/common.js';
import type { Parsed } from '../definitions/forms.js';
import { getOwn } from '../definitions/rules.js';
import { textsIn } from '../http/body.js';
import { MAX_OPTIONS } from '../select/choices.js';
import { isNumeric, isText } from '../tables.js';
import type { Problem } from '../values.js';
import { changeOf } from './conflicts.js';
import { readTyped } from './conversion.js';
import { type Editing, initialTexts, comparableTexts } from './editing.js';
import { type Field, hasDefault } from './fields.js';
import { isRelated } from './relations.js';
import { displayText } from './summary.js';
import { checkUpload, newStoredName } from './uploads.js';

/** The posted input and its errors, for rendering the form again. */
export interface FormInput {
  readonly texts: ReadonlyMap<string, readonly string[]>;
  /** Error messages by field name. A message under any other name is about the whole form. */
  readonly errors: Map<string, string>;
  /** Uploads by field name. They are written to disk only once the whole form is valid. */
  readonly files: ReadonlyMap<string, File>;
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
export async function readSubmission(editing: Editing, fields: readonly Field[], form: FormData): Promise<Submission> {
  const { visit, context } = editing;
  const texts = new Map<string, string[]>();
  const errors = new Map<string, string>();
  const files = new Map<string, File>();
  const values: [string, unknown][] = [];
  let hasConflict = false;
  for (const field of fields) {
    if (field.type === 'display' || field.type === 'computed') continue;
    let outcome: FieldResult;
    let isConflict: boolean;
    if (field.type === 'upload') {
      const [file, remove] = [form.get(field.name), form.has(removalName(field))];
      if (file instanceof File && file.name !== '') files.set(field.name, file);
      if (remove) texts.set(removalName(field), ['1']);
      outcome = readUpload(editing, field, files.get(field.name), remove);
      isConflict = (remove || files.has(field.name)) && changeOf(editing, field, form, ['new file']) === 'both';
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
        'error' in outcome ? visit.label(outcome.error) : visit.text(outcome.problem, outcome.details),
      );
  }

  const submission = { texts, errors, files, hasConflict, values: Object.fromEntries(values) };
  if (errors.size > 0) return submission;
  for (const hooks of visit.site.hooks(editing.form)) {
    for (const [name, message] of Object.entries((await hooks.validate?.(submission.values, context)) ?? {})) {
      if (message) errors.set(name, visit.label(message));
    }
  }
  return submission;
}

function readUpload(editing: Editing, field: Field, file: File | undefined, remove: boolean): FieldResult {
  if (file) return checkUpload(editing.visit.site, field.settings, file) ?? { value: newStoredName(file) };
  if (getOwn(editing.record, field.name) && !remove) return undefined;
  return readEmpty(editing, field);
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
  if (field.type === 'relation' && !(await isRelated(editing, field, first.trim())))
    return { problem: 'invalidChoice' };
  return readTyped(field, ['text', 'textarea', 'password', 'custom'].includes(field.type) ? first : first.trim());
}

const isUntouched = (field: Field, typed: readonly string[], initial: readonly string[]) =>
  field.type !== 'password' && comparableTexts(field, typed) === comparableTexts(field, initial);
