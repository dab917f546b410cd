/** How an engine behaves, where that decides between two translations. */
export interface EngineTraits {
  /** Every expression has one type before it runs. Otherwise each value has its own, even within a column. */
  readonly staticTypes: boolean;
  /** Decimals are held as doubles, so arithmetic leaves errors that must be rounded away. */
  readonly decimalsAreDoubles: boolean;
  /** Dates and times are held as text in MySQL's format. */
  readonly datesAreText: boolean;
  /** It reads an integer literal of more than 63 bits exactly. */
  readonly hugeIntegerLiterals: boolean;
  /** An index on case-insensitive text has the exact key of most rows only. See `textIndexKey`. */
  readonly inexactTextIndexes: boolean;
  /** Without an index, it can join on a plain column, but tests every pair of rows to join on an expression. */
  readonly joinsByColumnsOnly: boolean;
  /** A table is scanned in the order of its primary key, as in InnoDB. */
  readonly scansInKeyOrder: boolean;
  /** Several connections write at once, so rows must be locked, and a key can appear between two commands. */
  readonly concurrentWriters: boolean;
  /** A grouped query may only select its keys, aggregates, and columns that a grouped primary key determines. */
  readonly strictGrouping: boolean;
  /** A query without GROUP BY counts as aggregated only if its select list has an aggregate. */
  readonly aggregatesBySelectList: boolean;
  /** Its parser reduces `a AND 0` to 0, which GROUP BY and ORDER BY then take for a column's position. */
  readonly foldsConditionsEarly: boolean;
  /** A scalar subquery with several rows is an error, rather than its first row. */
  readonly checksScalarSubqueries: boolean;
  /** It has `> ALL (…)` and `> ANY (…)`. */
  readonly quantifiedComparisons: boolean;
  /** Its `<=>` can compare a row with a subquery. */
  readonly nullSafeRowSubqueries: boolean;
  /** It has INTERSECT ALL and EXCEPT ALL. */
  readonly intersectAll: boolean;
  /** A recursive CTE may read itself in more than one of its parts. */
  readonly severalRecursiveParts: boolean;
  /** A CTE hides the table of the same name even from its own body. */
  readonly cteHidesOwnTable: boolean;
  /** A subquery in an UPDATE sees the rows that the statement has already changed. */
  readonly updateSeesOwnChanges: boolean;
  /** DEFAULT may stand in a VALUES list. */
  readonly defaultInValues: boolean;
}
