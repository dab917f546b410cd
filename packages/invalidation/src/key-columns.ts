import { type Column, findColumn, type Key, type Operand, type Table } from '@unstale/sql';
import { type KeyType, keyTypeOf } from './key-types.js';
import { keyHash } from './tag-names.js';

/** The most rows of one write, and the most values of one condition, that get tags of their own. */
export const MAX_ROWS = 100;
const MAX_KEY_COLUMNS = 16;
const MAX_PAIRED_COLUMNS = 6;

/** A column by whose values rows are tracked. */
export interface KeyColumn {
  readonly column: Column;
  readonly type: KeyType;
  /** It is part of an index of several columns. Writes flush each pair of such columns' values too. */
  readonly paired: boolean;
}

const known = new WeakMap<Table, readonly KeyColumn[]>();

/** The indexed and foreign-key columns whose equal values we can tell, those of unique keys first. */
export function keysOf(table: Table): readonly KeyColumn[] {
  let keys = known.get(table);
  if (!keys) known.set(table, (keys = findKeys(table)));
  return keys;
}

/** The columns whose values a write should know. */
export function keyColumns(table: Table): Column[] {
  return keysOf(table).map(({ column }) => column);
}

export function findKey(table: Table, name: string): KeyColumn | undefined {
  const column = findColumn(table, name);
  return keysOf(table).find((key) => key.column === column);
}

export function uniqueKeys(table: Table): Key[] {
  return table.keys.filter(({ kind, special }) => kind !== 'index' && !special);
}

/** Whether an update can change it without naming it. */
export function changesByItself({ generated, touchedOnUpdate }: Column): boolean {
  return generated === true || touchedOnUpdate === true;
}

/** An operand's values in one call. */
export function valuesOf(operand: Operand, parameters: readonly unknown[]): readonly unknown[] {
  const value = 'literal' in operand ? operand.literal : parameters[operand.parameter];
  return Array.isArray(value) ? value : [value];
}

/** The hashes of the values' keys, or `undefined` if one is uncertain. NULL has none, as it equals nothing. */
export function hashesOf({ type }: KeyColumn, values: readonly unknown[]): string[] | undefined {
  const hashes = [];
  for (const value of values) {
    if (value === null) continue;
    const key = type.keyOf(value);
    if (key === undefined) return undefined;
    hashes.push(keyHash(key));
  }
  return hashes;
}

function findKeys(table: Table): KeyColumn[] {
  const lists = [...table.keys, ...table.foreignKeys].map(({ columns }) =>
    columns.flatMap((name) => findColumn(table, name) ?? []),
  );
  const inComposite = new Set(lists.filter((list) => list.length > 1).flat());
  const keys: KeyColumn[] = [];
  for (const column of new Set(lists.flat())) {
    const type = changesByItself(column) ? undefined : keyTypeOf(column);
    const paired = inComposite.has(column) && keys.filter((key) => key.paired).length < MAX_PAIRED_COLUMNS;
    if (type && keys.length < MAX_KEY_COLUMNS) keys.push({ column, type, paired });
  }
  return keys;
}
