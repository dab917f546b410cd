import type { Row } from '../definitions/common.js';
import type { BuiltInFieldType, CustomFieldType, FormField } from '../definitions/forms.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedForm } from '../saved/saved-query.js';
import {
  columnOf,
  holdsPasswords,
  isBinary,
  isInteger,
  isNumeric,
  isText,
  primaryKeyOf,
  type ColumnSchema,
  type TableSchema,
} from '../tables.js';
import { humanize } from '../views/html.js';
import { HASH_LENGTH } from './passwords.js';
import { STORED_NAME_LENGTH } from './stored-files.js';

/** A field's settings, completed from its column. */
export interface Field {
  readonly name: string;
  readonly type: BuiltInFieldType | 'custom';
  readonly custom?: CustomFieldType;
  readonly label: string;
  readonly required: boolean;
  readonly column: ColumnSchema;
  readonly settings: FormField;
}

export const keyOf = ({ definition }: SavedForm, table: TableSchema): string[] =>
  (definition.key ?? primaryKeyOf(table)).map((name) => columnOf(table, name).name);

export const foreignKeyOf = (table: TableSchema, { name }: ColumnSchema) =>
  table.foreignKeys.find(({ columns }) => columns.length === 1 && columns[0] === name);

export const hasDefault = (column: ColumnSchema): boolean =>
  column.default !== undefined || column.defaultExpression !== undefined || column.autoIncrement;

const acceptsInput = (column: ColumnSchema): boolean => !column.autoIncrement && !column.generated && !isBinary(column);

/**
 * Whether a form without `fields` shows the column. A password column that is too short for our hash must hold another
 * system's hashes, so it is neither shown nor overwritten.
 */
export const isShownByDefault = (column: ColumnSchema): boolean =>
  acceptsInput(column) && !(holdsPasswords(column) && (column.length ?? Infinity) < HASH_LENGTH);

export function typeFor(table: TableSchema, column: ColumnSchema, settings: FormField = {}): BuiltInFieldType {
  const { baseType, name, length = Infinity } = column;
  // Even `value: undefined` makes the field computed, so that the visitor can never set it.
  if ('value' in settings) return 'computed';
  if (settings.options || column.values) return 'select';
  if (!acceptsInput(column)) return 'display';
  if (settings.relation || foreignKeyOf(table, column)) return 'relation';
  if (settings.hash || holdsPasswords(column)) return 'password';
  if (column.type.startsWith('tinyint(1)')) return 'checkbox';
  if (isNumeric(column)) return isInteger(column) ? 'integer' : 'number';
  if (baseType === 'date' || baseType === 'time') return baseType;
  if (baseType === 'datetime' || baseType === 'timestamp') return 'datetime';
  if (/(^|_)e?mail$/i.test(name)) return 'email';
  // SQLite and PostgreSQL schemas tend to use TEXT for everything.
  if (/(name|title|label|city|phone|slug|url|code)$/i.test(name)) return 'text';
  return (isText(column) && length > 255) || baseType === 'json' ? 'textarea' : 'text';
}

/** The fields of one action. Deleting has all of them, to show the record and to find its files. */
export function fieldsOf(
  ctx: RequestContext,
  form: SavedForm,
  table: TableSchema,
  action: string,
  record?: Row,
): Field[] {
  const listed = form.definition.fields
    ? Object.entries(form.definition.fields)
    : table.columns.filter(isShownByDefault).map(({ name }): [string, FormField] => [name, {}]);
  const key = keyOf(form, table);
  return listed.flatMap(([name, given]) => {
    if (action !== 'delete' && given.on?.some((on) => on === action) === false) return [];
    const column = columnOf(table, name);
    const settings = { options: column.values, multiple: column.baseType === 'set', ...given };
    const isFixedKey = action === 'edit' && key.includes(column.name) && !('value' in given) && !holdsPasswords(column);
    const wanted = isFixedKey ? 'display' : (given.type ?? typeFor(table, column, given));
    const custom = getOwn(ctx.site.options.fieldTypes, wanted);
    const type = custom ? 'custom' : (wanted as BuiltInFieldType);
    if (type === 'display' && action === 'insert') return [];

    const canBeEmpty = column.nullable || (hasDefault(column) && (action === 'insert' || isText(column)));
    const isStoredEmpty = getOwn(record, column.name) === '';
    const required = given.required ?? !(canBeEmpty || isStoredEmpty || type === 'checkbox' || settings.multiple);
    const label = ctx.label(given.label ?? humanize(column.name));
    const field: Field = { name: column.name, type, custom, label, required, column, settings };
    if (action !== 'delete') checkFit(form, field);
    return field;
  });
}

function checkFit(form: SavedForm, { name, type, column, settings }: Field): void {
  const refuse = (problem: string) => invalidDefinition(`Saved query "${form.name}": the field "${name}" ${problem}`);
  if ((type === 'select' || type === 'radio') && !settings.options) throw refuse('needs "options".');
  const needed = type === 'upload' ? STORED_NAME_LENGTH : type === 'password' && !settings.hash ? HASH_LENGTH : 0;
  if (needed > (column.length ?? Infinity)) {
    throw refuse(`stores ${needed} characters, but its column is ${column.type}. Widen the column.`);
  }
}
