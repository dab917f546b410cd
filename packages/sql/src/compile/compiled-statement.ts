import type { DialectName } from '../dialects/dialect.js';
import type { ValueType } from '../types/value-type.js';

/** Part of every statement's cache key. Raise it whenever the same input compiles to something else. */
export const COMPILER_VERSION = 1;

/** `double` is a number with a fraction, `integer` also a BigInt or a boolean, `datetime` a Date. */
export type ScalarKind = 'null' | 'integer' | 'double' | 'text' | 'binary' | 'datetime';

/** An array takes the kind of its members; one of both numbers and text is `mixed[]`, an empty one `null[]`. */
export type ParameterKind = ScalarKind | `${ScalarKind | 'mixed'}[]`;

/** One text to send to the engine. `bind` turns it and the caller's values into what the driver takes. */
export interface Command {
  readonly sql: string;
  /** One for each placeholder that the driver must fill, in its order. */
  readonly bindings: readonly Binding[];
  /** Only where an array becomes a list of placeholders: the text before, between and after the bindings. */
  readonly parts?: readonly string[];
}

export interface Binding {
  /** An index into the statement's `parameters`. Past their end, it addresses the row that a plan is working on. */
  readonly parameter: number;
  /** The name of a conversion that `bind` applies to the value, or to each member of an array. */
  readonly as?: string;
  /** The value may be an array. */
  readonly list?: boolean;
  /** Oracle: the text that closes a full IN list and opens the next. */
  readonly between?: string;
  /** Only the array's members of this kind are bound. */
  readonly only?: ScalarKind;
}

export interface ParameterDescription {
  /** Without the colon. Absent for `?`. */
  readonly name?: string;
  /** Every use of it is a member of `IN (…)`, so it may be an array. */
  readonly list: boolean;
}

export interface ResultColumn {
  /** As written in the query. Read rows by position: the engine's own names may differ. */
  readonly name: string;
  readonly type: ValueType;
}

/** How a write is carried out and counted. `runPlan` interprets it; nobody else needs to look inside. */
export interface Plan {
  /** More than one command may run, so the caller must wrap them in a transaction or savepoint. */
  readonly atomic: boolean;
  /** Run in order. */
  readonly steps: readonly Step[];
}

export interface Step extends Command {
  /** What each row that this step changes adds to `affectedRows`. Nothing when absent. */
  readonly weight?: number;
  /** It gives rows, which serve as the statement's `result`, as its inserted `ids`, or as `input` to `each`. */
  readonly returns?: 'result' | 'ids' | 'input';
  /** Its last column is an id. By row, or once for all: whether it is generated, or the parameter that decides. */
  readonly generated?: readonly (boolean | number)[];
  /** It is skipped when these parameters have values that it has already run with. */
  readonly oncePer?: readonly number[];
  /** Run for every row that this step gives. */
  readonly each?: readonly Step[];
  /** Run if this step changed no row. */
  readonly otherwise?: readonly Step[];
}

/** Plain data that survives JSON. It holds no parameter value, and does not depend on an array's length. */
export interface CompiledStatement extends Command {
  readonly version: number;
  readonly dialect: DialectName;
  /** REPLACE is an `insert`; `other` is neither data nor schema, such as SET or SHOW. */
  readonly kind: 'select' | 'insert' | 'update' | 'delete' | 'ddl' | 'other';
  /** In order of first appearance. */
  readonly parameters: readonly ParameterDescription[];
  /** Absent when there are no rows, or when the engine's own names and types are to be used. */
  readonly columns?: readonly ResultColumn[];
  /** When present, run this with `runPlan`; `sql` is then only for reading. Otherwise run `sql` itself. */
  readonly plan?: Plan;
  /** The tables and views that the text names, as written, before mapping. CTEs are not among them. */
  readonly tables: readonly string[];
  /** The database's own names in lower case, with the tables behind views. */
  readonly reads: readonly string[];
  /** Likewise, with the reach of cascades and triggers. `all` when that is not known. */
  readonly writes: readonly string[] | 'all';
  /** It only reads, and gives the same rows for as long as `reads` are unchanged. */
  readonly repeatable: boolean;
  /** It has a FOR UPDATE or LOCK IN SHARE MODE. */
  readonly locking?: boolean;
}
