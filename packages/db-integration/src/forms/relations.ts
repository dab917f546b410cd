import type { Row } from '../definitions/common.js';
import { invalidDefinition } from '../errors.js';
import { loadOptions, MAX_OPTIONS } from '../select/choices.js';
import {
  columnOf,
  holdsPasswords,
  isText,
  primaryKeyOf,
  tableOf,
  type ColumnSchema,
  type TableSchema,
} from '../tables.js';
import { escapeLike, quoteName } from '../template/quoting.js';
import type { Option } from '../views/controls.js';
import { asText } from '../views/html.js';
import { readForColumn } from './conversion.js';
import type { Editing } from './editing.js';
import { type Field, foreignKeyOf } from './fields.js';

export const MAX_MATCHES = 20;

export async function relationOf({ db, form, table }: Editing, field: Field) {
  const { relation = {} } = field.settings;
  const foreignKey = relation.table === undefined ? foreignKeyOf(table, field.column) : undefined;
  const name = relation.table ?? foreignKey?.referencedTable;
  const target = name === undefined ? undefined : await tableOf(db, name);
  const key = relation.value ?? foreignKey?.referencedColumns[0] ?? (target && primaryKeyOf(target)[0]);
  if (!target || key === undefined) {
    throw invalidDefinition(`Saved query "${form.name}": the field "${field.name}" needs relation: { table, value }.`);
  }
  const value = columnOf(target, key);
  const labels = relation.label ? [columnOf(target, relation.label)] : labelColumnsOf(target);
  const names = (labels.length > 0 ? labels : [value]).map((column) => quoteName(column.name));
  const caption = names.length > 1 ? `CONCAT_WS(' ', ${names.join(', ')})` : names[0]!;
  const select = `SELECT ${quoteName(value.name)} AS choice, ${caption} AS caption FROM ${quoteName(target.name)}`;
  return { target, value, caption, select };
}

function labelColumnsOf({ columns }: TableSchema): ColumnSchema[] {
  const texts = columns.filter((column) => isText(column) && !holdsPasswords(column));
  const find = (pattern: RegExp) => texts.find(({ name }) => pattern.test(name));
  const [title, first, last] = [/^(title|name|label)$/i, /^first_?name$/i, /^last_?name$/i].map(find);
  return title ? [title] : first && last ? [first, last] : texts.slice(0, 1);
}

const toOption = ({ choice, caption }: Row): Option => ({
  value: asText(choice),
  label: asText(caption) || asText(choice),
});

/** `undefined` for a field without options, and for a relation with too many rows to list, which is searched instead. */
export async function optionsOf(editing: Editing, field: Field): Promise<Option[] | undefined> {
  const { ctx, db } = editing;
  if (!['select', 'radio', 'relation'].includes(field.type)) return undefined;
  if (field.settings.options) return loadOptions(ctx, field.settings.options);
  const { select } = await relationOf(editing, field);
  const rows = await db.query(`${select} ORDER BY 2, 1 LIMIT ${MAX_OPTIONS + 1}`, [], {
    cache: { in: await ctx.site.cache.open() },
  });
  if (rows.length > MAX_OPTIONS) return undefined;
  return rows.map(toOption);
}

/** The related record with this key, if there is one. */
export async function findRelated(editing: Editing, field: Field, text: string): Promise<Option | undefined> {
  const { select, value } = await relationOf(editing, field);
  const key = readForColumn(text, value);
  if ('problem' in key) return undefined;
  const [row] = await editing.db.query(`${select} WHERE ${quoteName(value.name)} = ? LIMIT 1`, [key.value]);
  return row && toOption(row);
}

/**
 * The record with that key, then those whose label holds every word: one more than `MAX_MATCHES` at most. Other columns
 * are not searched, because the form does not show them.
 */
export async function searchRelated(editing: Editing, field: Field, search: string): Promise<Option[]> {
  const { select, caption } = await relationOf(editing, field);
  const words = search
    .slice(0, 200)
    .split(/[\s\0]+/)
    .filter(Boolean)
    .slice(0, 10);
  const condition = words.map(() => `${caption} LIKE ?`).join(' AND ') || '1 = 1';
  const patterns = words.map((word) => `%${escapeLike(word)}%`);
  const rows = await editing.db.query(`${select} WHERE ${condition} ORDER BY 2, 1 LIMIT ${MAX_MATCHES + 1}`, patterns);
  const exact = await findRelated(editing, field, search.trim());
  return [exact ?? [], rows.map(toOption).filter(({ value }) => value !== exact?.value)]
    .flat()
    .slice(0, MAX_MATCHES + 1);
}
