import type { DialectName } from '../dialects/dialect.js';
import type { ValueType } from '../types/value-type.js';

/** Part of every statement's cache key. Raise it whenever the same input compiles to something else. */
export const COMPILER_VERSION = 3;

/** `double` is a number with a fraction, `integer` also a BigInt or a boolean, `datetime` a Date. */
export type ScalarKind = 'null' | 'integer' | 'double' | 'text' | 'binary' | 'datetime';

/** An array takes the kind of its members; one of both numbers and text is `mixed[]`, an empty one `null[]`. */
export type ParameterKind = ScalarKind | `${ScalarKind | 'mixed'}[]`;

/** SQL to send to the engine, and which parameter each of its placeholders takes. */
export interface Command {
  /** The statement in the engine's syntax, with its placeholders. */
  readonly sql: string;
  /** One for each placeholder that the driver must fill, in its order. */
  readonly bindings: readonly Binding[];
  /**
   * The text before, between and after the bindings. Present only where an array must become a list of placeholders.
   */
  readonly parts?: readonly string[];
}

/** What to bind to one placeholder. */
export interface Binding {
  /**
   * An index into the statement's `parameters`. A greater index means a column of the row that a plan's `each` is
   * running for.
   */
  readonly parameter: number;
  /** The name of a conversion to apply to the value, or to each member of an array, before it is bound. */
  readonly as?: string;
  /** The value may be an array. */
  readonly list?: boolean;
  /** Oracle: the text that closes a full IN list and opens the next. */
  readonly between?: string;
  /** Only the array's members of this kind are bound. */
  readonly only?: ScalarKind;
}

/** A `?` or `:name` of the statement as written. */
export interface ParameterDescription {
  /** Without the colon. Absent for `?`. */
  readonly name?: string;
  /** Every use of it is a member of `IN (…)`, so it may be an array. */
  readonly list: boolean;
}

/** A column of the result. */
export interface ResultColumn {
  /** As written in the query. Read rows by position: the engine's own names may differ. */
  readonly name: string;
  /** Its MySQL type, or the kind `unknown` if that needs a schema. */
  readonly type: ValueType;
}

/** The statements that carry out one write, and how to count its rows. `db.execute` runs it. */
export interface Plan {
  /** More than one command may run, so the caller must wrap them in a transaction or savepoint. */
  readonly atomic: boolean;
  /** Run in order. */
  readonly steps: readonly Step[];
}

/** One statement of a plan. */
export interface Step extends Command {
  /** How much each row that this step changes adds to `affectedRows`. The default is 0. */
  readonly weight?: number;
  /** It gives rows, which serve as the statement's `result`, as its inserted `ids`, or as `input` to `each`. */
  readonly returns?: 'result' | 'ids' | 'input';
  /**
   * Present if the step's last column is an id. For each row, or once for all rows: whether the id is generated, or the
   * index of a parameter that makes it so by being NULL or 0.
   */
  readonly generated?: readonly (boolean | number)[];
  /** Parameter indexes. The step runs only once for each combination of their values. */
  readonly oncePer?: readonly number[];
  /** Run for every row that this step gives. */
  readonly each?: readonly Step[];
  /** Run if this step changed no row. */
  readonly otherwise?: readonly Step[];
}

/**
 * The result of `compile`: plain data that survives JSON. It holds no parameter value, and does not depend on an
 * array's length.
 */
export interface CompiledStatement extends Command {
  /** The `COMPILER_VERSION` that made it. A statement of an earlier version still binds and runs. */
  readonly version: number;
  /** The engine that it was compiled for. */
  readonly dialect: DialectName;
  /** REPLACE is an `insert`; `other` is neither data nor schema, such as SET or SHOW. */
  readonly kind: 'select' | 'insert' | 'update' | 'delete' | 'ddl' | 'other';
  /** In order of first appearance. */
  readonly parameters: readonly ParameterDescription[];
  /** Absent when there are no rows, or when the engine's own names and types are to be used. */
  readonly columns?: readonly ResultColumn[];
  /** Present if the statement takes several steps or its own way of counting rows. `sql` is then only for reading. */
  readonly plan?: Plan;
  /** The tables and views that the text names, as written, before mapping. CTEs are not among them. */
  readonly tables: readonly string[];
  /**
   * The tables that it reads, by the database's names in lower case. With a schema, this includes the tables behind
   * views.
   */
  readonly reads: readonly string[];
  /**
   * The tables that it may write, including through cascades and triggers if there is a schema. `all` if that is not
   * known.
   */
  readonly writes: readonly string[] | 'all';
  /** True if it only reads, and returns the same rows for as long as the tables in `reads` are unchanged. */
  readonly repeatable: boolean;
  /** As `table.column`: the indexed text columns that it searches without their index, to compare as MySQL does. */
  readonly unusedIndexes?: readonly string[];
  /** It has a FOR UPDATE or LOCK IN SHARE MODE. */
  readonly locking?: boolean;
}
