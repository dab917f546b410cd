import type { Operand, TableWrite } from '@unstale/sql';
import { ChangeTags, type RowKeys } from './change-tags.js';
import { findKey, hashesOf, type KeyColumn, MAX_ROWS, uniqueKeys, valuesOf } from './key-columns.js';
import { hashesIn, isNewId, type RowPattern } from './row-patterns.js';
import { tableWriteTags, type TagScope } from './tag-names.js';
import { byTable, type OnWidening, type Tracking, trackingOf } from './tracking.js';
import { WriteEffects } from './write-effects.js';

type Rows = readonly (readonly unknown[])[];

/** What the database said of a write that succeeded. */
export interface WriteOutcome {
  /** The `missingKeys` of every row that it updated or deleted, as they were. */
  readonly before?: Rows | undefined;
  /** The `missingKeys` of every row that it inserted or updated, as they are now. */
  readonly after?: Rows | undefined;
  /** The id that it generated, as MySQL reports it. */
  readonly insertId?: number | bigint | string | undefined;
  readonly affectedRows?: number | undefined;
}

/** The tags that a write flushes. Make one for each statement and schema. */
export class WriteTags {
  /** The tables that it may change, in lower case. */
  readonly tables: readonly string[] | 'all';
  /** The key columns to fetch for its rows. Empty if the text gives them all, or if they would not help. */
  readonly missingKeys: readonly string[] = [];
  /** It changes a key whose old value the text does not give, so the rows `after` it are not enough. */
  readonly needsOldKeys: boolean = false;
  readonly #wholeTags: readonly string[];
  readonly #wholeTracking: readonly Tracking[];
  readonly #changes: readonly ChangeTags[];
  /** The change to which an outcome's rows belong. */
  readonly #direct: ChangeTags | undefined;
  /** The unique keys of which its condition gives every column. */
  readonly #uniqueKeys: readonly (readonly KeyColumn[])[] = [];
  readonly #insertedRows: number | undefined;

  constructor({ tag, schema, by }: TagScope, writes: readonly TableWrite[]) {
    const { changes, wholeTables, unbounded } = new WriteEffects(schema, writes);
    if (by === 'table') for (const { table } of changes) wholeTables.set(table.name.toLowerCase(), 'option');
    const byRow = unbounded ? [] : changes.filter(({ table }) => !wholeTables.has(table.name.toLowerCase()));
    const names = [...byRow.map(({ table }) => table.name.toLowerCase()), ...wholeTables.keys()];
    this.tables = unbounded ? 'all' : [...new Set(names)];
    this.#wholeTags = unbounded ? [tag] : tableWriteTags(tag, wholeTables.keys());
    this.#wholeTracking = unbounded ? [] : Array.from(wholeTables, ([table, reason]) => byTable(table, reason));
    this.#changes = byRow.map((change) => new ChangeTags(tag, change));
    const write = writes[0]!;
    const first = this.#changes[0];
    if (writes.length !== 1 || !first || first.change !== changes[0]) return;
    this.#insertedRows = write.kind === 'insert' ? write.rows?.length : undefined;
    if (write.kind === 'insert' && write.onConflict) return;
    this.#direct = first;
    const { keys, alters, change } = first;
    if (!keys.every((key) => this.#isInText(first, key))) this.missingKeys = keys.map(({ column }) => column.name);
    this.#uniqueKeys = uniqueKeys(change.table)
      .map(({ columns }) => columns.map((name) => findKey(change.table, name)))
      .filter((parts): parts is KeyColumn[] => parts.every((key) => key && change.before[0]?.has(key)));
    this.needsOldKeys =
      change.event === 'update' &&
      change.columns !== 'all' &&
      keys.some((key, at) => alters[at] && !change.before[0]!.has(key));
  }

  /** Whether it finds the rows of its own table by a key. */
  get hasKeyCondition(): boolean {
    return (this.#direct?.change.before[0]?.size ?? 0) > 0;
  }

  /** Whether `maxRows` can be within the bound, given suitable values. */
  get hasFewRows(): boolean {
    return this.#countRows(() => 1) <= MAX_ROWS;
  }

  /** How finely it is tracked by its text alone. */
  get tracking(): Tracking[] {
    return this.trackingWith(false);
  }

  /** How finely it is tracked, if its `missingKeys` are fetched or not. */
  trackingWith(fetchesKeys: boolean): Tracking[] {
    const byRow = this.#changes.map((tags) => {
      const { table, columns } = tags.change;
      const keys = tags.keys.filter((key) => (fetchesKeys && tags === this.#direct) || this.#isInText(tags, key));
      const keyColumns = keys.map(({ column }) => column);
      return trackingOf(table.name, keyColumns, columns, tags.keys.length > 0 ? 'unknown-rows' : 'not-indexed');
    });
    return [...byRow, ...this.#wholeTracking];
  }

  /** The most rows that it can write to its own table: those of VALUES, or as many as the unique keys that it names. */
  maxRows(parameters: readonly unknown[]): number {
    return this.#countRows((key, operands) => {
      const values = operands.flatMap((operand) => valuesOf(operand, parameters));
      // A value without a key may equal many, as a number equals many texts.
      return values.length <= MAX_ROWS && hashesOf(key, values) ? values.length || 1 : Infinity;
    });
  }

  /** The tags for one call. Without an outcome, they cover all that it may have done, even if it failed halfway. */
  for(parameters: readonly unknown[], outcome: WriteOutcome = {}, onWidening?: OnWidening): string[] {
    const tags = [...this.#wholeTags];
    if (outcome.affectedRows === 0) return tags;
    if ((this.#insertedRows ?? 0) > MAX_ROWS) onWidening?.('too-many-rows');
    for (const change of this.#changes) {
      const newId = change.change.event === 'insert' && this.#insertedRows === 1 ? outcome.insertId : undefined;
      const fromText: FromText = (pattern, key) => hashesIn(pattern, key, parameters, newId, onWidening);
      change.addTags(tags, rowKeys(change, change === this.#direct ? outcome : {}, fromText, onWidening));
    }
    return tags;
  }

  #countRows(countValues: (key: KeyColumn, operands: readonly Operand[]) => number): number {
    const where = this.#direct?.change.before[0];
    if (!where) return this.#insertedRows ?? Infinity;
    const counts = this.#uniqueKeys.map((keys) =>
      keys.reduce((count, key) => count * countValues(key, where.get(key)!.operands), 1),
    );
    return Math.min(...counts);
  }

  /** An outcome has the id of one new row only. */
  #isInText({ change: { before, after } }: ChangeTags, key: KeyColumn): boolean {
    return [...before, ...after].every(
      (row) => row.has(key) && (this.#insertedRows === 1 || !isNewId(key, row.get(key)!)),
    );
  }
}

type FromText = (pattern: RowPattern, key: KeyColumn) => string[] | undefined;

/** The keys of a change's rows, before and after it. */
function rowKeys(tags: ChangeTags, outcome: WriteOutcome, fromText: FromText, onWidening?: OnWidening): RowKeys[] {
  const { keys, alters, change } = tags;
  const fetched = outcome.before ?? outcome.after;
  const tooMany = fetched !== undefined && fetched.length > MAX_ROWS;
  if (tooMany) onWidening?.('too-many-rows');
  const side = (patterns: readonly RowPattern[], own: Rows | undefined): RowKeys[] => {
    if (!fetched || tooMany || patterns.length === 0)
      return patterns.map((row) => keys.map((key) => fromText(row, key)));
    // A key that the write does not alter is the same on the other side.
    return (own ?? fetched).map((row) =>
      keys.map((key, at) => {
        if (!own && alters[at]) return patterns.length === 1 ? fromText(patterns[0]!, key) : undefined;
        return hashesOf(key, [row[at]]) ?? void onWidening?.('uncertain-value');
      }),
    );
  };
  const before = side(change.before, outcome.before);
  return alters.includes(true) || before.length === 0 ? [...before, ...side(change.after, outcome.after)] : before;
}
