import { type Column, type ColumnValue, findColumn, type Table, type TableInsert } from '@unstale/sql';
import type { TableDelete, TableUpdate, WriteEvent } from '@unstale/sql';
import { MAX_ROWS } from './key-columns.js';
import { ANY_ROW, assigning, conflicting, inserted, matching, type RowPattern } from './row-patterns.js';

export type RowWrite = TableInsert | TableUpdate | TableDelete;

/** Rows of one table that a write adds, removes or updates. */
export interface RowChange {
  readonly table: Table;
  readonly event: WriteEvent;
  readonly columns: readonly Column[] | 'all';
  /** The rows as they were, and as they become. */
  readonly before: readonly RowPattern[];
  readonly after: readonly RowPattern[];
}

/** What a write does to its own table. An upsert makes two changes. */
export function changesOf(table: Table, write: RowWrite): RowChange[] {
  if (write.kind === 'delete') return [deletion(table, [matching(table, write.where)])];
  if (write.kind === 'update') return [update(table, [matching(table, write.where)], write.set)];
  const { rows, onConflict } = write;
  const areKnown = rows && rows.length <= MAX_ROWS && !hasTrigger(table, 'insert');
  const after = areKnown ? rows.map((row) => inserted(table, row)) : [ANY_ROW];
  const insertion: RowChange = { table, event: 'insert', columns: 'all', before: [], after };
  if (!onConflict) return [insertion];
  const existing = after.flatMap((row) => conflicting(table, row));
  return [insertion, onConflict === 'replace' ? deletion(table, existing) : update(table, existing, onConflict)];
}

function deletion(table: Table, before: readonly RowPattern[]): RowChange {
  return { table, event: 'delete', columns: 'all', before, after: [] };
}

function update(table: Table, before: readonly RowPattern[], set: readonly ColumnValue[]): RowChange {
  const columns = [...new Set(set.map(({ column }) => findColumn(table, column)))];
  if (hasTrigger(table, 'update') || !columns.every((column) => column !== undefined))
    return { table, event: 'update', columns: 'all', before, after: [ANY_ROW] };
  return { table, event: 'update', columns, before, after: before.map((row) => assigning(table, row, set)) };
}

/** A trigger may give the row any values before it is stored. */
function hasTrigger(table: Table, event: WriteEvent): boolean {
  return table.triggers.some(({ events }) => events.includes(event));
}
