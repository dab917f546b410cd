import { type Column, findColumn, findTable, readReach, type Table, type TableRead } from '@unstale/sql';
import { changesByItself, hashesOf, MAX_ROWS, valuesOf } from './key-columns.js';
import { type ReadKey, readKeysOf, whyNoKey } from './read-keys.js';
import * as names from './tag-names.js';
import { byTable, type OnWidening, type Tracking, trackingOf } from './tracking.js';

/** Every hit checks each tag. Past this many for one table, a reader depends on all the columns of its rows. */
const MAX_COLUMN_TAGS = 64;

/** The tags of a query's result. Make one for each statement and schema. */
export class ReadTags {
  /** In lower case, with the tables behind views. */
  readonly tables: readonly string[];
  readonly tracking: readonly Tracking[];
  readonly #fixed: readonly string[];
  readonly #readers: TableReader[] = [];

  constructor({ tag, schema, by }: names.TagScope, reads: readonly TableRead[]) {
    const tracking: Tracking[] = [];
    const whole: string[] = [];
    for (const read of reads) {
      const table = findTable(schema, read.table);
      if (by === 'row' && table?.kind === 'table' && !table.reach && !read.opaque) {
        const reader = new TableReader(names.tableTag(tag, table.name), table, read);
        this.#readers.push(reader);
        tracking.push(reader.tracking);
        continue;
      }
      const reason = by === 'table' ? 'option' : table?.kind === 'view' ? 'view' : 'not-analysed';
      for (const name of readReach([{ kind: 'table', name: read.table }], schema).reads) {
        whole.push(name);
        tracking.push(byTable(name, reason));
      }
    }
    this.tracking = tracking;
    this.tables = [...new Set(tracking.map(({ table }) => table))];
    this.#fixed = [...new Set([...names.tableReadTags(tag, whole), ...names.tableWriteTags(tag, this.tables)])];
  }

  /** The tags for one call, the database's included. A tag may come twice. */
  for(parameters: readonly unknown[], onWidening?: OnWidening): string[] {
    const tags = [...this.#fixed];
    for (const reader of this.#readers) reader.addTags(tags, parameters, onWidening);
    return tags;
  }
}

/** One use of a table in a query. */
class TableReader {
  readonly tracking: Tracking;
  readonly #tag: string;
  readonly #keys: readonly ReadKey[];
  readonly #suffixes: readonly string[] | undefined;

  constructor(tag: string, table: Table, read: TableRead) {
    const columns = columnsOf(table, read);
    this.#tag = tag;
    this.#keys = readKeysOf(table, read.where);
    this.#suffixes = columns === 'all' ? undefined : columns.map(names.columnSuffix);
    const keys = this.#keys[0]?.map((condition) => condition!.key.column) ?? [];
    this.tracking = trackingOf(table.name, keys, columns, whyNoKey(table, read.where));
  }

  addTags(tags: string[], parameters: readonly unknown[], onWidening: OnWidening | undefined): void {
    for (const key of this.#keys) if (this.#addKey(tags, key, parameters, onWidening)) return;
    this.#addRows(tags, [], [names.allRows(this.#tag)]);
  }

  #addKey(tags: string[], key: ReadKey, parameters: readonly unknown[], onWidening: OnWidening | undefined): boolean {
    const parts: [Column, string[]][] = [];
    let count = 1;
    for (const condition of key) {
      const values = condition!.values.flatMap((operand) => valuesOf(operand, parameters));
      count *= values.length;
      const hashes = count > MAX_ROWS ? undefined : hashesOf(condition!.key, values);
      if (!hashes) {
        if (key.length === 1) onWidening?.(count > MAX_ROWS ? 'too-many-rows' : 'uncertain-value');
        return false;
      }
      parts.push([condition!.key.column, hashes]);
    }
    const wide = parts.map(([column]) => names.anyKey(this.#tag, column));
    const [first, second] = parts as [[Column, string[]], [Column, string[]]?];
    if (second) {
      for (const [column] of parts) tags.push(names.unpairedKey(this.#tag, column));
      this.#addRows(tags, wide, names.keyPairs(this.#tag, first, second));
    } else {
      const rows = first[1].map((hash) => names.oneKey(wide[0]!, hash));
      // A row whose key changes enters or leaves the set, so that column needs no tag.
      this.#addRows(tags, wide, rows, names.columnSuffix(first[0]));
    }
    return true;
  }

  /** `wide` are the sets that a write flushes if it does not know the key, or does not take the column for one. */
  #addRows(tags: string[], wide: readonly string[], rows: readonly string[], omitted?: string): void {
    const suffixes = this.#suffixes;
    const sets = [...wide, ...rows];
    if (!suffixes || sets.length * suffixes.length > MAX_COLUMN_TAGS) {
      tags.push(...wide);
      for (const set of sets) tags.push(set + names.ANY_CHANGE);
      return;
    }
    for (const set of sets) {
      tags.push(set);
      for (const suffix of suffixes) if (suffix !== omitted) tags.push(set + suffix);
    }
  }
}

function columnsOf(table: Table, { columns }: TableRead): Column[] | 'all' {
  if (columns === 'all') return columns;
  const used = [...new Set(columns.map((name) => findColumn(table, name)))];
  const areNamedByUpdates = used.every((column): column is Column => column !== undefined && !changesByItself(column));
  return areNamedByUpdates && used.length < table.columns.length ? used : 'all';
}
