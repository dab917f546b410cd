import { findColumn, findNamespace, findTable } from '../schema/lookup.js';
import type { Schema, Trigger } from '../schema/schema.js';
import type { DataStatement, TableReference } from '../syntax/index.js';
import { tablesIn } from '../syntax/walk.js';

export type WriteEvent = Trigger['events'][number];

export const EVERY_EVENT: readonly WriteEvent[] = ['insert', 'update', 'delete'];

/**
 * The tables that reading `references` touches, including through views, and whether the same data always gives the
 * same rows. `opaque` means that a view's definition is unknown.
 */
export function readReach(
  references: readonly TableReference[],
  schema: Schema | undefined,
): { reads: string[]; repeatable: boolean; opaque: boolean } {
  const reads = new Set(references.map(({ name }) => name.toLowerCase()));
  let repeatable = references.every(({ database }) => database === undefined);
  // A view that could not be read may call a function that writes.
  let opaque = false;
  for (const name of schema ? reads : []) {
    const table = findTable(schema, name) ?? schema!.tables.find((other) => other.name.toLowerCase() === name);
    repeatable &&= table?.reach?.repeatable ?? table?.kind === 'table';
    opaque ||= table?.kind === 'view' && !table.reach;
    for (const behind of table?.reach?.reads ?? []) reads.add(behind.toLowerCase());
  }
  for (const { database, name } of references) {
    const namespace = findNamespace(schema, database);
    if (!namespace) continue;
    // No table on the search path has this name, so nobody takes one for it.
    reads.add(`${database!}.${name}`.toLowerCase());
    const table = findTable(namespace, name);
    opaque ||= table?.kind === 'view' && !table.reach;
  }
  return { reads: [...reads], repeatable, opaque };
}

/** Every table that a write may change, through views, foreign-key actions and triggers. */
export function writeReach(statement: DataStatement, schema: Schema | undefined): string[] | 'all' {
  const targets = targetsOf(statement, schema);
  if (targets.some(({ database }) => database !== undefined)) return 'all';
  return tablesReached(
    targets.map(({ name }) => name),
    eventsOf(statement),
    schema,
  );
}

/** Every table that these kinds of write to the named tables may change, themselves included. */
export function tablesReached(
  targets: readonly string[],
  kinds: readonly WriteEvent[],
  schema: Schema | undefined,
): string[] | 'all' {
  const pending = targets.flatMap((name) => kinds.map((event) => ({ name, event })));
  const seen = new Set<string>();
  const writes = new Set<string>();
  const add = (names: readonly string[], events: readonly WriteEvent[]): void => {
    for (const name of names) for (const event of events) pending.push({ name, event });
  };
  for (const { name, event } of pending) {
    const lower = name.toLowerCase();
    if (seen.size === seen.add(`${event} ${lower}`).size) continue;
    writes.add(lower);
    if (!schema) continue;
    const table = findTable(schema, name);
    if (!table || (table.kind === 'view' && !table.reach)) return 'all';
    add(table.reach?.reads ?? [], [event]);
    for (const trigger of table.triggers.filter(({ events }) => events.includes(event))) {
      if (!trigger.writes) return 'all';
      add(trigger.writes, EVERY_EVENT);
    }
    for (const child of event === 'insert' ? [] : schema.tables) {
      for (const key of child.foreignKeys) {
        const action = event === 'delete' ? key.onDelete : key.onUpdate;
        if (action === 'RESTRICT' || action === 'NO ACTION' || key.referencedTable.toLowerCase() !== lower) continue;
        add([child.name], [action === 'CASCADE' ? event : 'update']);
      }
    }
  }
  return [...writes];
}

function eventsOf(statement: DataStatement): readonly WriteEvent[] {
  if (statement.kind !== 'insert') return statement.kind === 'update' ? ['update'] : ['delete'];
  return statement.replace ? ['insert', 'delete'] : statement.onDuplicate ? ['insert', 'update'] : ['insert'];
}

/** The tables that a write targets. If it is unclear which of several is meant, all of them count. */
function targetsOf(statement: DataStatement, schema: Schema | undefined): TableReference[] {
  if (statement.kind === 'insert') return [statement.table];
  if (statement.kind !== 'update' && statement.kind !== 'delete') return [];
  const tables = tablesIn(statement.from);
  const isCalled = (table: TableReference, name: string): boolean =>
    (table.alias ?? table.name).toLowerCase() === name.toLowerCase();
  const chosen = tables.filter((table) => {
    if (statement.kind === 'delete') return statement.targets?.some((name) => isCalled(table, name));
    const known = findTable(schema, table.name);
    return statement.assignments.some(({ column }) =>
      column.table === undefined ? !known || findColumn(known, column.name) : isCalled(table, column.table),
    );
  });
  return chosen.length > 0 ? chosen : tables;
}
