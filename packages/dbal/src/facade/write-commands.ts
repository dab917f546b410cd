import { describeValue } from '@unstale/core';
import { kindOf } from '@unstale/sql';
import { invalidArgument, invalidParameter } from '../errors.js';
import { entriesOf, isPlain, nameOf, unbindable } from '../statements/arguments.js';

/** Well within every engine's limits on parameters and packets, also where translation repeats a value. */
const MAX_VALUES = 2000;
const MAX_BYTES = 2 ** 21;

export interface Command {
  readonly sql: string;
  readonly params: unknown;
}

type Fields = readonly (readonly [column: string, value: unknown])[];

/** Rows that follow each other and have the same columns share a statement, up to its limits. */
export function insertCommands(table: string, given: unknown): Command[] {
  const target = quote(table, 'table');
  const rows: readonly unknown[] = Array.isArray(given) ? given : [given];
  const batches: { columns: readonly string[]; params: unknown[]; rows: number; bytes: number }[] = [];
  for (const [at, row] of rows.entries()) {
    const fields = new Map(fieldsOf(row, rows.length > 1 ? `row ${at + 1}` : 'the row'));
    const bytes = [...fields.values()].reduce<number>((sum, value) => sum + ((value as string | null)?.length ?? 8), 0);
    let batch = batches.at(-1);
    const fits =
      batch && fields.size > 0 && batch.params.length + fields.size <= MAX_VALUES && batch.bytes + bytes <= MAX_BYTES;
    if (!batch || !fits || batch.columns.length !== fields.size || !batch.columns.every((name) => fields.has(name))) {
      batches.push((batch = { columns: [...fields.keys()], params: [], rows: 0, bytes: 0 }));
    }
    for (const column of batch.columns) batch.params.push(fields.get(column));
    batch.rows++;
    batch.bytes += bytes;
  }
  return batches.map(({ columns, params, rows }) => {
    const names = columns.map((column) => quote(column, 'column')).join(', ');
    const tuples = new Array<string>(rows).fill(`(${columns.map(() => '?').join(', ')})`);
    return { sql: `INSERT INTO ${target} (${names}) VALUES ${tuples.join(', ')}`, params };
  });
}

/** Whether an argument too many is another row, or set of parameters, like the one before it. Options are not. */
export function isRowLike(surplus: unknown, before: unknown): boolean {
  if (Array.isArray(surplus)) return Array.isArray(before) && isPlain(surplus[0]) === isPlain(before[0]);
  const row: unknown = Array.isArray(before) ? before[0] : before;
  return isPlain(surplus) && isPlain(row) && Object.keys(surplus).some((name) => Object.hasOwn(row, name));
}

export function updateCommand(table: string, values: unknown, where: unknown, params: unknown): Command {
  const target = quote(table, 'table');
  const fields = fieldsOf(values, 'the values');
  if (fields.length === 0) throw invalidArgument('The values to update are empty. Give at least one column a value.');
  const condition = conditionOf(where, params);
  const given = condition.params;
  const named = !Array.isArray(given);
  const names = named ? entriesOf(given).map(([key]) => nameOf(key)) : [];
  let prefix = 'set_';
  while (names.some((name) => name.startsWith(prefix))) prefix += '_';
  const assignments = fields.map(([column], at) => `${quote(column, 'column')} = ${named ? `:${prefix}${at}` : '?'}`);
  return {
    sql: `UPDATE ${target} SET ${assignments.join(', ')} WHERE ${condition.sql}`,
    params: named
      ? { ...Object.fromEntries(fields.map(([, value], at) => [prefix + at, value])), ...(given as object) }
      : [...fields.map(([, value]) => value), ...(given as unknown[])],
  };
}

export function deleteCommand(table: string, where: unknown, params: unknown): Command {
  const target = quote(table, 'table');
  const condition = conditionOf(where, params);
  return { sql: `DELETE FROM ${target} WHERE ${condition.sql}`, params: condition.params };
}

/** A condition that is empty, or holds `undefined`, is far more often a mistake than a wish to change every row. */
function conditionOf(where: unknown, params: unknown): Command {
  if (typeof where === 'string' && where.trim() !== '') return { sql: where, params: params ?? [] };
  const fields = isPlain(where) ? Object.entries(where) : [];
  if (fields.length === 0) {
    throw invalidArgument("Give a condition, such as { uid: 3 }. To reach every row, pass the condition '1 = 1'.");
  }
  if (params !== undefined) throw invalidArgument('A condition that is an object takes no parameters. Remove them.');
  const tests = fields.map(([column, value]) => {
    if (!kindOf(value)) refuse(column, 'the condition', unbindable(value));
    return `${quote(column, 'column')} ${value === null ? 'IS NULL' : Array.isArray(value) ? 'IN (?)' : '= ?'}`;
  });
  return { sql: tests.join(' AND '), params: fields.map(([, value]) => value).filter((value) => value !== null) };
}

function fieldsOf(row: unknown, what: string): Fields {
  if (!isPlain(row))
    throw invalidArgument(`Pass ${what} as an object of columns and values, got ${describeValue(row)}.`);
  if (Object.keys(row).length === 0 && Object.getPrototypeOf(Object.getPrototypeOf(row) ?? Object.prototype)) {
    throw invalidArgument(
      `Pass ${what} as a plain object. This instance has no fields of its own, and getters are not read.`,
    );
  }
  const fields = Object.entries(row).filter(([, value]) => value !== undefined);
  for (const [column, value] of fields) {
    if (Array.isArray(value)) refuse(column, what, 'it is an array. Turn it into text first, as JSON for example.');
    if (!kindOf(value)) refuse(column, what, unbindable(value));
  }
  return fields;
}

function refuse(column: string, what: string, reason: string): never {
  throw invalidParameter(`Column "${column}" in ${what} cannot be bound: ${reason}`);
}

function quote(name: unknown, what: 'table' | 'column'): string {
  if (typeof name !== 'string' || name === '') {
    throw invalidArgument(`The name of a ${what} must be a non-empty string, got ${describeValue(name)}.`);
  }
  return `\`${name.replaceAll('`', '``')}\``;
}
