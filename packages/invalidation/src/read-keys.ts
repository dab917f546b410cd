import { type Condition, findColumn, type Operand, type Table } from '@unstale/sql';
import { findKey, type KeyColumn, uniqueKeys } from './key-columns.js';
import type { TrackingReason } from './tracking.js';

export interface KeyCondition {
  readonly key: KeyColumn;
  readonly values: readonly Operand[];
}

/** One column, or a pair. */
export type ReadKey = readonly [KeyCondition, KeyCondition?];

/** The keys that a reader could use, the one that probably has the fewest rows first. Each of them is safe. */
export function readKeysOf(table: Table, where: readonly Condition[]): ReadKey[] {
  const conditions = where
    .flatMap(({ column, values }) => {
      const key = findKey(table, column);
      return key ? { key, values } : [];
    })
    .sort((a, b) => breadthOf(table, a) - breadthOf(table, b));
  const singles = conditions.map((condition): ReadKey => [condition]);
  const [best] = conditions;
  if (!best?.key.paired || isUnique(table, best.key)) return singles;
  const partner = conditions.find(({ key }) => key.paired && key !== best.key);
  return partner ? [[best, partner], ...singles] : singles;
}

/** Why none of the conditions gives a key. */
export function whyNoKey(table: Table, where: readonly Condition[]): TrackingReason {
  if (where.length === 0) return 'no-key-condition';
  const indexed = table.keys.flatMap(({ columns }) => columns.map((name) => findColumn(table, name)));
  return where.some(({ column }) => indexed.includes(findColumn(table, column))) ? 'key-type' : 'not-indexed';
}

/** Flags, constants such as `deleted = 0`, and a tenant's id at the front of many indexes all have many rows. */
function breadthOf(table: Table, { key, values }: KeyCondition): number {
  if (isUnique(table, key)) return -1;
  const { name, mysqlType } = key.column;
  const isFlag = /^(tinyint|enum)/.test(mysqlType);
  const isConstant = values.every((value) => 'literal' in value);
  const indexesLed = table.keys.filter(({ columns }) => columns.length > 1 && columns[0] === name).length;
  return Number(isFlag) * 200 + Number(isConstant) * 100 + indexesLed;
}

function isUnique(table: Table, { column }: KeyColumn): boolean {
  return uniqueKeys(table).some(({ columns }) => columns.length === 1 && columns[0] === column.name);
}
