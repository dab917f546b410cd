import { describeValue, isRecord, UnstaleError } from '@unstale/core';
import { fieldName, type FieldValue, type NoQuote, quoteValue, rawFields, textOf } from './quoting.js';
import { clause } from './select.js';

export type FieldValues = Readonly<Record<string, FieldValue>>;

export type InsertArguments = [table: string, values: FieldValues, noQuote?: NoQuote];
export type InsertManyArguments = [
  table: string,
  fields: readonly string[],
  rows: readonly (readonly FieldValue[] | FieldValues)[],
  noQuote?: NoQuote,
];
export type UpdateArguments = [table: string, where: string, values: FieldValues, noQuote?: NoQuote];

/** Puts a value into the statement: as a literal for the builders, as a placeholder when it is run. */
export type ValueWriter = (value: FieldValue) => string;

export const asLiteral: ValueWriter = (value) => quoteValue(value, true);

export function insertSql(write: ValueWriter, ...[table, values, noQuote]: InsertArguments): string | null {
  const entries = entriesOf(values);
  if (entries.length === 0) return null;
  const valueOf = fieldWriter(write, noQuote);
  const fields = entries.map(([field]) => fieldName(field));
  return `INSERT INTO ${table} (${fields.join(',')}) VALUES (${entries.map((entry) => valueOf(...entry)).join(',')})`;
}

export function insertManySql(write: ValueWriter, ...[table, fields, rows, noQuote]: InsertManyArguments) {
  if (!Array.isArray(fields) || !Array.isArray(rows)) {
    throw new UnstaleError('INVALID_ARGUMENT', 'Pass the fields and the rows of a multi-row insert as arrays.');
  }
  if (rows.length === 0) return null;
  const names: readonly string[] = fields;
  const valueOf = fieldWriter(write, noQuote);
  const tuples = (rows as InsertManyArguments[2]).map((row) => {
    const values = inFieldOrder(row, names).map((value, index) => valueOf(names[index] ?? '', value));
    return `(${values.join(', ')})`;
  });
  return `INSERT INTO ${table} (${names.map(fieldName).join(', ')}) VALUES ${tuples.join(', ')}`;
}

export function updateSql(write: ValueWriter, ...[table, where, values, noQuote]: UpdateArguments): string {
  const valueOf = fieldWriter(write, noQuote);
  const assignments = entriesOf(values).map(([field, value]) => `${fieldName(field)}=${valueOf(field, value)}`);
  return `UPDATE ${table} SET ${assignments.join(',')}${requiredWhere(where)}`;
}

export function deleteSql(table: string, where: string): string {
  return `DELETE FROM ${table}${requiredWhere(where)}`;
}

/**
 * Only `''` means every row. A missing argument throws and a blank string is a syntax error, so neither wipes a table.
 */
function requiredWhere(where: unknown): string {
  if (typeof where === 'string') return where === '' ? '' : clause('WHERE', where) || ' WHERE ';
  throw new UnstaleError(
    'INVALID_ARGUMENT',
    `The where clause must be a string, got ${describeValue(where)}. Pass '' to change every row.`,
  );
}

function fieldWriter(write: ValueWriter, noQuote: NoQuote | undefined) {
  const raw = rawFields(noQuote);
  return (field: string, value: FieldValue) => (raw.has(field) && value != null ? textOf(value) : write(value));
}

function entriesOf(values: FieldValues): [string, FieldValue][] {
  if (isRecord(values)) return Object.entries(values);
  if (Array.isArray(values) && (values as unknown[]).length === 0) return [];
  throw new UnstaleError('INVALID_ARGUMENT', `Pass an object of fields and values, not ${describeValue(values)}.`);
}

function inFieldOrder(row: readonly FieldValue[] | FieldValues, fields: readonly string[]): FieldValue[] {
  if (Array.isArray(row)) return Array.from(row as FieldValue[]);
  const values = new Map(entriesOf(row as FieldValues));
  const missing = fields.find((field) => !values.has(field));
  if (missing === undefined) return fields.map((field) => values.get(field));
  throw new UnstaleError('INVALID_ARGUMENT', `A row of the multi-row insert has no "${missing}". Give it every field.`);
}
