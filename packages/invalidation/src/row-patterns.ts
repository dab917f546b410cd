import { type ColumnValue, type Condition, findColumn, type Operand, type Table } from '@unstale/sql';
import { findKey, hashesOf, type KeyColumn, keysOf, MAX_ROWS, uniqueKeys, valuesOf } from './key-columns.js';
import type { OnWidening } from './tracking.js';

/** A key column has one of these values. If they are `stored`, the engine may have adjusted them on the way in. */
interface KeyValues {
  readonly operands: readonly Operand[];
  readonly stored: boolean;
}

/** What a statement's text says of some rows' keys. A key that is absent may have any value. */
export type RowPattern = ReadonlyMap<KeyColumn, KeyValues>;

export const ANY_ROW: RowPattern = new Map();

const CONSTANT_DEFAULT = /^(?:(NULL)|(-?\d{1,15})|'([^'\\]*)')$/;

export function matching(table: Table, where: readonly Condition[]): RowPattern {
  const pattern = new Map<KeyColumn, KeyValues>();
  for (const { column, values } of where) {
    const key = findKey(table, column);
    if (key) pattern.set(key, { operands: values, stored: false });
  }
  return pattern;
}

/** The same rows after they got these values. A column may be assigned twice. */
export function assigning(table: Table, before: RowPattern, set: readonly ColumnValue[]): RowPattern {
  const pattern = new Map(before);
  for (const key of keysOf(table)) {
    const operands = set.filter(({ column }) => findColumn(table, column) === key.column).map(({ value }) => value);
    if (!operands.every((operand) => operand !== undefined)) pattern.delete(key);
    else if (operands.length > 0) pattern.set(key, { operands, stored: true });
  }
  return pattern;
}

export function inserted(table: Table, row: readonly ColumnValue[]): RowPattern {
  const defaults = new Map<KeyColumn, KeyValues>();
  for (const key of keysOf(table)) {
    const [found, isNull, digits, text] = CONSTANT_DEFAULT.exec(key.column.default ?? '') ?? [];
    const literal = isNull ? null : (text ?? Number(digits));
    if (found && !key.column.autoIncrement) defaults.set(key, { operands: [{ literal }], stored: true });
  }
  return assigning(table, defaults, row);
}

/** The rows that may have one of the new row's unique keys. */
export function conflicting(table: Table, row: RowPattern): RowPattern[] {
  // The schema does not say whether a partial or an expression index is unique.
  if (table.keys.some(({ special }) => special)) return [ANY_ROW];
  return uniqueKeys(table).flatMap(({ columns, lengths }) => {
    const shared = [...row].filter(([{ column }]) => {
      const at = columns.indexOf(column.name);
      return at >= 0 && !lengths?.[at];
    });
    return shared.some(([key, values]) => isNewId(key, values)) ? [] : [new Map(shared)];
  });
}

/** Whether the text asks the engine for an id. */
export function isNewId({ column }: KeyColumn, { operands: [first], stored }: KeyValues): boolean {
  return stored && column.autoIncrement === true && first !== undefined && 'literal' in first && first.literal === null;
}

/** The hashes of the values that a key has in one call, or `undefined` if they are not known. */
export function hashesIn(
  pattern: RowPattern,
  key: KeyColumn,
  parameters: readonly unknown[],
  newId: unknown,
  onWidening: OnWidening | undefined,
): string[] | undefined {
  const known = pattern.get(key);
  if (!known) return undefined;
  const values = known.operands.flatMap((operand) => valuesOf(operand, parameters));
  if (values.length > MAX_ROWS) return void onWidening?.('too-many-rows');
  const asksForId = known.stored && key.column.autoIncrement && values.some((value) => Number(value) === 0);
  if (asksForId) return newId ? hashesOf(key, [newId]) : undefined;
  const hashes = hashesOf(key, values);
  // MySQL may store a zero or an empty text in place of NULL.
  const fits = (value: unknown) => (value === null ? key.column.nullable : key.type.fits(value));
  // An array that is stored is one value, which the client has turned into text.
  const isStoredAsGiven = () => known.operands.every((operand) => isScalar(operand, parameters)) && values.every(fits);
  return hashes && (!known.stored || isStoredAsGiven()) ? hashes : void onWidening?.('uncertain-value');
}

function isScalar(operand: Operand, parameters: readonly unknown[]): boolean {
  return 'literal' in operand || !Array.isArray(parameters[operand.parameter]);
}
