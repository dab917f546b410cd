import type { Database } from '@unstale/dbal';
import type { Row, WriteAction } from '../definitions/common.js';
import { invalidDefinition, RequestError } from '../errors.js';
import { isPermitted, mayAttempt, requireAccess } from '../http/access.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedForm } from '../saved/saved-query.js';
import { parameterError } from '../select/marker-values.js';
import { columnOf, tableOf, type ColumnSchema, type TableSchema } from '../tables.js';
import { readers, type ParseResult } from '../values.js';
import type { Option } from '../views/controls.js';
import { readForColumn } from './conversion.js';
import { type Editing, initialTexts, recordGone, selectByKey } from './editing.js';
import { fieldsOf, keyOf } from './fields.js';
import { optionsOf } from './relations.js';

export async function openEditing(ctx: RequestContext, form: SavedForm, action: WriteAction): Promise<Editing> {
  // Checked before the record is read, so that an unauthorized visitor cannot learn which records exist.
  await requireAccess(ctx, mayAttempt(ctx, form, action));
  const db = ctx.site.database(form.definition);
  const table = await tableOf(db, form.definition.table);
  const key = keyOf(form, table);
  if (action !== 'insert' && key.length === 0) {
    throw invalidDefinition(`Saved query "${form.name}": "${table.name}" has no primary key. Give the form a "key".`);
  }
  const record = action === 'insert' ? undefined : await findRecord(ctx, db, table, key);
  await requireAccess(ctx, isPermitted(ctx, form, action, record));

  const context = { ...ctx.hostContext(form), action, record };
  const fields = fieldsOf(ctx, form, table, action, record);
  const defaults = fields.map(({ name, settings, column }) => [name, settings.default ?? column.default] as const);
  let shown: Row = record ? { ...record } : Object.fromEntries(defaults);
  for (const hooks of ctx.site.hooks(form)) shown = (await hooks.beforeShow?.(shown, context)) ?? shown;

  const options = new Map<string, Option[]>();
  const editing = { ctx, form, action, db, table, key, fields, options, record, shown, context };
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

function readKey(text: string, column: ColumnSchema): ParseResult {
  if (/^(date|datetime|timestamp)$/.test(column.baseType)) return readers.datetime(text);
  return readForColumn(text, column);
}

/** The record that the address names by its key. */
export async function findRecord(
  ctx: RequestContext,
  db: Database,
  table: TableSchema,
  key: readonly string[],
): Promise<Row> {
  const values = key.map((name) => {
    const text = ctx.parameters.get(name);
    if (text === null) throw parameterError(ctx, name, ctx.text('required'));
    const parsed = readKey(text, columnOf(table, name));
    if ('problem' in parsed) throw recordGone(ctx);
    return parsed.value;
  });
  const rows = await db.query(`${selectByKey(table, key)} LIMIT 2`, values);
  if (rows.length > 1) throw new RequestError(409, ctx.text('ambiguous'));
  if (!rows[0]) throw recordGone(ctx);
  return rows[0];
}
