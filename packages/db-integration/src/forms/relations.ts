import { invalidDefinition } from '../errors.js';
import { loadOptions, MAX_OPTIONS } from '../select/choices.js';
import { columnOf, holdsPasswords, isText, primaryKeyOf, tableOf, type ColumnSchema } from '../tables.js';
import { quoteName } from '../template/quoting.js';
import type { Option } from '../views/controls.js';
import { asText } from '../views/html.js';
import { readForColumn } from './conversion.js';
import type { Editing } from './editing.js';
import { type Field, foreignKeyOf } from './fields.js';

async function relationOf({ db, form, table }: Editing, field: Field) {
  const { relation = {} } = field.settings;
  const foreignKey = relation.table === undefined ? foreignKeyOf(table, field.column) : undefined;
  const name = relation.table ?? foreignKey?.referencedTable;
  const target = name === undefined ? undefined : await tableOf(db, name);
  const key = relation.value ?? foreignKey?.referencedColumns[0] ?? (target && primaryKeyOf(target)[0]);
  if (!target || key === undefined) {
    throw invalidDefinition(`Saved query "${form.name}": the field "${field.name}" needs relation: { table, value }.`);
  }
  const value = columnOf(target, key);
  const texts = target.columns.filter((column) => isText(column) && !holdsPasswords(column));
  const label: ColumnSchema = relation.label
    ? columnOf(target, relation.label)
    : (texts.find((column) => /^(title|name|label)$/i.test(column.name)) ?? texts[0] ?? value);
  const columns = `${quoteName(value.name)} AS choice, ${quoteName(label.name)} AS caption`;
  return { value, select: `SELECT ${columns} FROM ${quoteName(target.name)}` };
}

/** `undefined` for a field without options, and for a relation with too many rows to list, whose key is typed in. */
export async function optionsOf(editing: Editing, field: Field): Promise<Option[] | undefined> {
  const { visit, db } = editing;
  if (!['select', 'radio', 'relation'].includes(field.type)) return undefined;
  if (field.settings.options) return loadOptions(visit, field.settings.options);
  const { select } = await relationOf(editing, field);
  const rows = await db.query(`${select} ORDER BY 2, 1 LIMIT ${MAX_OPTIONS + 1}`, [], {
    cache: { in: (await visit.site.openCache(visit.request)).forDatabase },
  });
  if (rows.length > MAX_OPTIONS) return undefined;
  return rows.map(({ choice, caption }) => ({ value: asText(choice), label: asText(caption) || asText(choice) }));
}

export async function isRelated(editing: Editing, field: Field, text: string): Promise<boolean> {
  const { select, value } = await relationOf(editing, field);
  const key = readForColumn(text, value);
  if ('problem' in key) return false;
  return (await editing.db.query(`${select} WHERE ${quoteName(value.name)} = ? LIMIT 1`, [key.value])).length > 0;
}
