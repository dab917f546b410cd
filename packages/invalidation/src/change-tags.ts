import type { Column } from '@unstale/sql';
import { type KeyColumn, keysOf, MAX_ROWS } from './key-columns.js';
import type { RowChange } from './row-changes.js';
import * as names from './tag-names.js';

/** For each key column of a table, in order, the hashes of some rows' values; `undefined` where they may be any. */
export type RowKeys = readonly (readonly string[] | undefined)[];

const ENTER_OR_LEAVE = ['', names.ANY_CHANGE];

/** The tags that one change flushes. */
export class ChangeTags {
  readonly keys: readonly KeyColumn[];
  /** By key column, whether the change may alter its value. */
  readonly alters: readonly boolean[];
  readonly #tag: string;
  readonly #fixed: readonly string[];
  readonly #suffixes: readonly string[];
  readonly #anyKey: readonly string[];
  readonly #paired: readonly number[];

  constructor(
    databaseTag: string,
    readonly change: RowChange,
  ) {
    const { table, columns } = change;
    const tag = (this.#tag = names.tableTag(databaseTag, table.name));
    const keys = (this.keys = keysOf(table));
    this.alters = keys.map(({ column }) => columns === 'all' || columns.includes(column));
    this.#suffixes = columns === 'all' ? ENTER_OR_LEAVE : [names.ANY_CHANGE, ...columns.map(names.columnSuffix)];
    this.#anyKey = keys.map(({ column }) => names.anyKey(tag, column));
    this.#paired = keys.flatMap(({ paired }, at) => (paired ? at : []));
    // A reader may know of an index that we do not, as when one was just added or dropped. So for each column by which
    // we flush no values or no pairs, we flush the tag that all readers by that column hold.
    const fallback = (column: Column) => {
      const key = keys.find((other) => other.column === column);
      return !key ? names.anyKey(tag, column) : key.paired ? [] : names.unpairedKey(tag, column);
    };
    this.#fixed = [...this.#suffixes.map((suffix) => names.allRows(tag) + suffix), ...table.columns.flatMap(fallback)];
  }

  addTags(tags: string[], rows: readonly RowKeys[]): void {
    if (rows.length === 0) return;
    for (const tag of this.#fixed) tags.push(tag);
    const known = this.#anyKey.map((anyKey, at) => {
      const suffixes = this.alters[at] ? ENTER_OR_LEAVE : this.#suffixes;
      const hashes = distinctHashes(rows, at);
      if (!hashes) for (const suffix of suffixes) tags.push(anyKey + suffix);
      else for (const hash of hashes) for (const suffix of suffixes) tags.push(names.oneKey(anyKey, hash) + suffix);
      return hashes !== undefined;
    });
    // Readers of a pair hold the wide tags of both columns, so a pair with an unknown half is already covered.
    const paired = this.#paired.filter((at) => known[at]);
    for (const a of paired) for (const b of paired) if (a < b) this.#addPairs(tags, rows, a, b);
  }

  #addPairs(tags: string[], rows: readonly RowKeys[], a: number, b: number): void {
    const [first, second] = [this.keys[a]!.column, this.keys[b]!.column];
    if (rows.reduce((count, row) => count + row[a]!.length * row[b]!.length, 0) > 2 * MAX_ROWS)
      return void tags.push(names.unpairedKey(this.#tag, first));
    const pairs = new Set(rows.flatMap((row) => names.keyPairs(this.#tag, [first, row[a]!], [second, row[b]!])));
    for (const pair of pairs) for (const suffix of this.#suffixes) tags.push(pair + suffix);
  }
}

function distinctHashes(rows: readonly RowKeys[], at: number): Iterable<string> | undefined {
  if (rows.length === 1) return rows[0]![at];
  return rows.every((row) => row[at]) ? new Set(rows.flatMap((row) => row[at]!)) : undefined;
}
