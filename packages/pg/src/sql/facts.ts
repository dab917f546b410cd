/** Where a statement's value comes from: a parameter or a literal, counted from 0. */
export interface ValueSource {
  readonly from: 'parameter' | 'literal';
  readonly index: number;
  /** The parameter is an array of values. */
  readonly list?: boolean;
  /** The type that it is cast to. */
  readonly cast?: string;
}

/** `column = value` or `column IN (values)`. */
export interface Condition {
  readonly column: string;
  readonly values: readonly ValueSource[];
}

/** One place where a statement names a table or a view. */
export interface TableUse {
  readonly namespace: string | undefined;
  readonly name: string;
  readonly alias: string;
  /** What every row that counts must meet. A condition on a column that the table lacks is another table's. */
  readonly conditions: Condition[];
  usesEveryColumn: boolean;
  /** An alias renames its columns, or hides it, so the names in conditions are not its own. */
  renamed: boolean;
}

export interface TableWrite {
  readonly table: TableUse;
  readonly event: 'insert' | 'update' | 'delete';
  /** An INSERT's or UPDATE's columns. An INSERT that names none gives the table's first ones. */
  readonly columns?: readonly string[];
  /** For each row, its values in the order of `columns`. Absent if the text does not list the rows. */
  readonly rows?: readonly (readonly (ValueSource | undefined)[])[];
  /** The assignments of ON CONFLICT DO UPDATE, as one row. */
  readonly onConflict?: Required<Pick<TableWrite, 'columns' | 'rows'>>;
}

/** What the text of a query or a write says. It needs no schema. */
export interface Facts {
  readonly reads: TableUse[];
  readonly writes: TableWrite[];
  /** The column names that it uses anywhere, by their qualifier, or by `''` if they have none. */
  readonly columns: Map<string, Set<string>>;
  /** The functions that it calls, and its operators and casts as `operator:=` and `cast:name`. */
  readonly routines: Set<string>;
  /** How often each parameter is used. */
  readonly parameterUses: number[];
  /** The first argument of each call of `set_config`. */
  readonly settings: (ValueSource | undefined)[];
  /** It uses the clock, a lock or a sample. */
  varies: boolean;
  /** It has SELECT INTO. */
  createsTable: boolean;
}
