/** How finely a statement's use of one table is tracked. */
export interface Tracking {
  /** The table's name in the database, in lower case. */
  readonly table: string;
  /** `row` if a key narrows it to some rows, `column` if it covers some columns of all rows, and otherwise `table`. */
  readonly by: 'row' | 'column' | 'table';
  /** The columns by whose values its rows are told apart. Empty unless `by` is `row`. */
  readonly keys: readonly string[];
  /** The columns that it reads or changes. */
  readonly columns: readonly string[] | 'all';
  /** Why it is not tracked by row. */
  readonly reason?: TrackingReason;
}

/** Why a table is not tracked by row. "How finely a statement is tracked" in the manual explains each. */
export type TrackingReason =
  'no-key-condition' | 'not-indexed' | 'key-type' | 'unknown-rows' | 'view' | 'side-effect' | 'not-analysed' | 'option';

/** Why one call was tracked less finely than its statement allows. */
export type WideningReason = 'uncertain-value' | 'too-many-rows' | 'keys-not-read';

export type OnWidening = (reason: WideningReason) => void;

export function byTable(table: string, reason: TrackingReason): Tracking {
  return { table, by: 'table', keys: [], columns: 'all', reason };
}

/** `reason` applies if there are no keys. */
export function trackingOf(
  table: string,
  keys: readonly { name: string }[],
  columns: readonly { name: string }[] | 'all',
  reason: TrackingReason,
): Tracking {
  const names = (list: readonly { name: string }[]) => list.map(({ name }) => name);
  const found = {
    table: table.toLowerCase(),
    keys: names(keys),
    columns: columns === 'all' ? columns : names(columns),
  };
  return keys.length > 0 ? { ...found, by: 'row' } : { ...found, by: columns === 'all' ? 'table' : 'column', reason };
}
