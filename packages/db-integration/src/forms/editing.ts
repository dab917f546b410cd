import type { Database } from '@unstale/dbal';
import type { Row, WriteAction } from '../definitions/common.js';
import type { WriteContext } from '../definitions/hooks.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition, RequestError } from '../errors.js';
import { requireAccess, isPermitted, mayAttempt } from '../http/access.js';
import { notFound } from '../http/responses.js';
import type { Visit } from '../http/visit.js';
import type { SavedForm } from '../saved/saved-query.js';
import { parameterError } from '../select/marker-values.js';
import { columnOf, tableOf, type ColumnSchema, type TableSchema } from '../tables.js';
import { quoteName } from '../template/quoting.js';
import { readers, type ParseResult } from '../values.js';
import type { Option } from '../views/controls.js';
import { readForColumn, textsFor } from './conversion.js';
import { type Field, fieldsOf, keyOf } from './fields.js';
import { optionsOf } from './relations.js';

/** Everything needed to render or handle one action of a form, on one record. Access has already been checked. */
export interface Editing {
  readonly visit: Visit;
  readonly form: SavedForm;
  readonly action: WriteAction;
  readonly db: Database;
  readonly table: TableSchema;
  readonly key: readonly string[];
  readonly fields: readonly Field[];
  readonly options: ReadonlyMap<string, readonly Option[]>;
  readonly record?: Row;
  /** What the form starts with, after `beforeShow`. */
  readonly shown: Row;
  readonly context: WriteContext;
}

export async function openEditing(visit: Visit, form: SavedForm, action: WriteAction): Promise<Editing> {
  // Checked before the record is read, so that an unauthorized visitor cannot learn which records exist.
  await requireAccess(visit, mayAttempt(visit, form, action));
  const db = visit.site.database(form.definition);
  const table = await tableOf(db, form.definition.table);
  const key = keyOf(form, table);
  if (action !== 'insert' && key.length === 0) {
    throw invalidDefinition(`Saved query "${form.name}": "${table.name}" has no primary key. Give the form a "key".`);
  }
  const record = action === 'insert' ? undefined : await findRecord(visit, db, table, key);
  await requireAccess(visit, isPermitted(visit, form, action, record));

  const context = { ...visit.context(form), action, record };
  const fields = fieldsOf(visit, form, table, action, record);
  const defaults = fields.map(({ name, settings, column }) => [name, settings.default ?? column.default] as const);
  let shown: Row = record ? { ...record } : Object.fromEntries(defaults);
  for (const hooks of visit.site.hooks(form)) shown = (await hooks.beforeShow?.(shown, context)) ?? shown;

  const options = new Map<string, Option[]>();
  const editing = { visit, form, action, db, table, key, fields, options, record, shown, context };
  for (const field of fields) {
    const list = await optionsOf(editing, field);
    if (!list) continue;
    // Add a stored value that is not among the options, or saving the form would silently replace it.
    const stored = record ? initialTexts(editing, field) : [];
    const unlisted = stored.filter((value) => !list.some((option) => option.value === value));
    options.set(field.name, [...unlisted.map((value) => ({ value, label: value })), ...list]);
  }
  return editing;
}

export function textsOf({ context }: Editing, field: Field, value: unknown): string[] {
  return field.custom?.format && value != null ? [field.custom.format(value, context)] : textsFor(field, value);
}

/** A new form can also be filled in from its address, as in `comment?article_id=7`. */
export function initialTexts(editing: Editing, field: Field): string[] {
  const suggested = editing.record || field.type === 'password' ? [] : editing.visit.parameters.getAll(field.name);
  return suggested.length > 0 ? suggested : textsOf(editing, field, getOwn(editing.shown, field.name));
}

/** A string for comparing a field's values. It drops zero seconds from times, because browsers omit them. */
export function comparableTexts({ type }: Field, texts: readonly string[]): string {
  const hasClock = type === 'datetime' || type === 'time';
  return JSON.stringify(hasClock ? texts.map((text) => text.replace(/(\d\d:\d\d):00$/, '$1')) : texts);
}

export const pickColumns = (row: Row, names: readonly string[]): Row =>
  Object.fromEntries(names.map((name) => [name, getOwn(row, name)]));

function readKey(text: string, column: ColumnSchema): ParseResult {
  if (/^(date|datetime|timestamp)$/.test(column.baseType)) return readers.datetime(text);
  return readForColumn(text, column);
}

export const selectByKey = (table: TableSchema, key: readonly string[]): string =>
  `SELECT * FROM ${quoteName(table.name)} WHERE ${key.map((name) => `${quoteName(name)} = ?`).join(' AND ')}`;

async function findRecord(visit: Visit, db: Database, table: TableSchema, key: readonly string[]): Promise<Row> {
  const values = key.map((name) => {
    const text = visit.parameters.get(name);
    if (text === null) throw parameterError(visit, name, visit.text('required'));
    const parsed = readKey(text, columnOf(table, name));
    if ('problem' in parsed) throw notFound(visit);
    return parsed.value;
  });
  const rows = await db.query(`${selectByKey(table, key)} LIMIT 2`, values);
  if (rows.length > 1) throw new RequestError(409, visit.text('ambiguous'));
  if (!rows[0]) throw notFound(visit);
  return rows[0];
}
