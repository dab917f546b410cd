import { comparesAlike, type Condition, EVERY_EVENT, findColumn, findTable, tablesReached } from '@unstale/sql';
import type { ForeignKey, Schema, Table, TableWrite } from '@unstale/sql';
import { changesByItself } from './key-columns.js';
import { changesOf, type RowChange, type RowWrite } from './row-changes.js';
import type { TrackingReason } from './tracking.js';

/** Foreign keys may form circles, and many paths to one table. Past this many changes, cascades cover whole tables. */
const MAX_CHANGES = 32;

/** All that a statement's writes change, through views, triggers and foreign keys. */
export class WriteEffects {
  /** The statement's own changes come before those that they cause. */
  readonly changes: RowChange[] = [];
  /** Tables, in lower case, of which any row may change. */
  readonly wholeTables = new Map<string, TrackingReason>();
  /** Any table may change. */
  unbounded = false;
  readonly #schema: Schema | undefined;

  constructor(schema: Schema | undefined, writes: readonly TableWrite[]) {
    this.#schema = schema;
    for (const write of writes) this.#add(write, []);
  }

  /** `parents` are the tables whose cascades led here. */
  #add(write: TableWrite, parents: readonly Table[]): void {
    const table = findTable(this.#schema, write.table);
    if (table?.kind === 'view') return this.#addWhole([write.table], 'view');
    if (write.kind === 'any' || !table || table.reach) return this.#addWhole([write.table], 'not-analysed');
    if (parents.includes(table) || this.changes.length >= MAX_CHANGES || replacesRows(table))
      return this.#addWhole([write.table], 'side-effect');
    const changes = changesOf(table, write);
    this.changes.push(...changes);
    for (const change of changes) {
      for (const { events, writes } of table.triggers) {
        if (!events.includes(change.event)) continue;
        if (writes) this.#addWhole(writes, 'side-effect');
        else this.unbounded = true;
      }
      if (change.event === 'insert') continue;
      for (const child of this.#schema!.tables) {
        for (const key of child.foreignKeys) {
          const cascade = cascadeOf(change, write.kind === 'insert' ? [] : write.where, child, key);
          if (cascade) this.#add(cascade, [...parents, table]);
        }
      }
    }
  }

  #addWhole(names: readonly string[], reason: TrackingReason): void {
    const reached = tablesReached(names, EVERY_EVENT, this.#schema);
    if (reached === 'all') this.unbounded = true;
    else for (const name of reached) if (!this.wholeTables.has(name)) this.wholeTables.set(name, reason);
  }
}

/** With SQLite's ON CONFLICT REPLACE in a table's definition, a plain write may delete other rows. */
function replacesRows({ definition = '' }: Table): boolean {
  return /\bCONFLICT\b/i.test(definition) && /\bREPLACE\b/i.test(definition);
}

/** The write that a foreign key's action makes in the referring table, if any. */
function cascadeOf(
  change: RowChange,
  where: readonly Condition[],
  child: Table,
  key: ForeignKey,
): RowWrite | undefined {
  const { table, event, columns } = change;
  const action = event === 'delete' ? key.onDelete : key.onUpdate;
  if (action === 'RESTRICT' || action === 'NO ACTION') return undefined;
  if (key.referencedTable.toLowerCase() !== table.name.toLowerCase()) return undefined;
  const referenced = key.columns.map((_, at) => findColumn(table, key.referencedColumns[at] ?? ''));
  if (columns !== 'all' && referenced.every((one) => one && !changesByItself(one) && !columns.includes(one)))
    return undefined;
  const inherited = where.flatMap(({ column, values }) => {
    const parent = findColumn(table, column);
    const own = parent && findColumn(child, key.columns[referenced.indexOf(parent)] ?? '');
    return own && comparesAlike(parent, own) ? { column: own.name, values } : [];
  });
  if (event === 'delete' && action === 'CASCADE') return { kind: 'delete', table: child.name, where: inherited };
  // PostgreSQL can set only some columns of a key to NULL, so only a single column's new value is certain.
  const value = action === 'SET NULL' && key.columns.length === 1 ? { literal: null } : undefined;
  return { kind: 'update', table: child.name, where: inherited, set: key.columns.map((column) => ({ column, value })) };
}
