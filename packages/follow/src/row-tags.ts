import { keyColumns, WriteTags } from '@unstale/invalidation';
import { type Column, findTable, type Schema, type Table, type TableWrite } from '@unstale/sql';
import type { Changes } from './stream.js';

/** A column's value in one row, or `undefined` if the log does not say. */
export type RowValues = (column: string) => unknown;

/** One row in the log. An insert has only `after`, and a delete only `before`. */
export interface RowEvent {
  readonly before?: RowValues;
  readonly after?: RowValues;
  /** For an update: whether the column is certain to be as it was. */
  readonly isUnchanged?: (column: Column) => boolean;
}

const MAX_SHAPES = 1000;

/** Turns the rows in a log into the tags that a statement which wrote just that row would flush. */
export class RowTags {
  readonly #shapes = new Map<string, WriteTags>();

  /** `schema` has only those triggers and cascades whose writes are missing from the log. */
  constructor(
    private readonly tag: string,
    private readonly schema: Schema,
  ) {}

  /** Without a `row`, any row of the table may have changed. */
  add(changes: Changes, name: string, row?: RowEvent): void {
    const table = findTable(this.schema, name);
    if (table?.name !== name) return changes.add('all');
    if (!row || !changes.tracksRows) {
      const whole = this.#shape(`any ${name}`, () => ({ kind: 'any', table: name }));
      return changes.add(whole.tables, whole.for([]));
    }
    const { before, after, isUnchanged } = row;
    const keys = keyColumns(table);
    const changed = before && after ? table.columns.filter((column) => !isUnchanged?.(column)) : [];
    const kind = !before ? 'insert' : after ? 'update' : 'delete';
    const id = JSON.stringify([kind, name, ...changed.map((column) => column.name)]);
    const write = this.#shape(id, () => footprintOf(kind, table, changed));
    const values = [...keys.map((key) => before?.(key.name)), ...keys.map((key) => after?.(key.name))];
    changes.add(write.tables, write.for(values));
  }

  #shape(id: string, describe: () => TableWrite): WriteTags {
    let write = this.#shapes.get(id);
    if (write) return write;
    if (this.#shapes.size >= MAX_SHAPES) this.#shapes.clear();
    this.#shapes.set(id, (write = new WriteTags({ tag: this.tag, schema: this.schema, by: 'row' }, [describe()])));
    return write;
  }
}

/** Its parameters are the row's old keys, and then its new ones. */
function footprintOf(kind: 'insert' | 'update' | 'delete', table: Table, changed: readonly Column[]): TableWrite {
  const keys = keyColumns(table);
  const where = keys.map(({ name }, parameter) => ({ column: name, values: [{ parameter }] }));
  const assign = (column: Column) => {
    const at = keys.indexOf(column);
    return at < 0 ? { column: column.name } : { column: column.name, value: { parameter: keys.length + at } };
  };
  if (kind === 'insert') return { kind, table: table.name, rows: [keys.map(assign)] };
  if (kind === 'delete') return { kind, table: table.name, where };
  return { kind, table: table.name, where, set: changed.map(assign) };
}
