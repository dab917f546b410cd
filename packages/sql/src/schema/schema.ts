import type { ValueType } from '../types/value-type.js';

/** What the compiler knows of a database, as plain data. Names are the engine's own; look-ups ignore case. */
export interface Schema {
  readonly tables: readonly Table[];
  /** PostgreSQL: the names of the user's own functions, which a statement may call. */
  readonly routines?: readonly string[];
}

export interface Table {
  readonly name: string;
  readonly kind: 'table' | 'view';
  readonly columns: readonly Column[];
  /** The primary key first, then unique keys, then the others. */
  readonly keys: readonly Key[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly triggers: readonly Trigger[];
  /**
   * For a view: the tables that its definition reads directly, and whether its rows depend on them alone. Absent if
   * that is not known. A table has it only if its rows can change without a write to it, as under row-level security.
   */
  readonly reach?: { readonly reads: readonly string[]; readonly repeatable: boolean };
  /** SQLite: the table has no `rowid`. */
  readonly withoutRowid?: boolean;
  /** PostgreSQL: `columns` are not in the engine's order, so `*` and INSERT must name them. */
  readonly reordered?: boolean;
  /** What new text columns get, where that is not the usual collation. */
  readonly collation?: string;
  readonly comment?: string;
  /** The CHECK constraints. Not read from MySQL. */
  readonly checks?: readonly { readonly name: string; readonly columns: readonly string[] }[];
  /** SQLite: the stored CREATE statement. PostgreSQL: a view's, if making it anew loses nothing. */
  readonly definition?: string;
  /** SQLite: the stored CREATE statements of its indexes and triggers. PostgreSQL: a view's comment. */
  readonly attachments?: readonly { readonly name: string; readonly sql: string }[];
  /** PostgreSQL: the views whose definitions name it. */
  readonly dependents?: readonly string[];
}

export interface Column {
  readonly name: string;
  readonly type: ValueType;
  /** In MySQL's words and lower case: `int unsigned`, `varchar(50)`, `enum('a','b')`. */
  readonly mysqlType: string;
  /** In the engine's words and lower case. On PostgreSQL it is `format_type`'s text, valid in a cast. */
  readonly nativeType: string;
  readonly nullable: boolean;
  /** The default as an expression of the engine's own SQL. */
  readonly default?: string;
  readonly autoIncrement?: boolean;
  /** PostgreSQL: the sequence behind `autoIncrement`, as `pg_get_serial_sequence` names it. */
  readonly sequence?: string;
  readonly generated?: boolean;
  /** ON UPDATE CURRENT_TIMESTAMP, where the engine does not see to it: translated updates then set the column. */
  readonly touchedOnUpdate?: boolean;
  readonly collation?: string;
  readonly comment?: string;
}

export interface Key {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'index';
  readonly columns: readonly string[];
  /** The key's text columns are indexed by `textIndexKey`, not by their plain values. */
  readonly folded?: boolean;
  /** By column, how many leading characters are indexed; 0 for all. Absent when no part is a prefix. */
  readonly lengths?: readonly number[];
  readonly descending?: readonly boolean[];
  /** A FULLTEXT, SPATIAL, partial or expression index: it promises no order or uniqueness for `columns`. */
  readonly special?: boolean;
  /** The engine's indexes behind it. `constraint` marks one that belongs to the table's definition. */
  readonly storedAs?: readonly { readonly name: string; readonly constraint?: boolean }[];
}

export type ReferentialAction = 'CASCADE' | 'SET NULL' | 'SET DEFAULT' | 'RESTRICT' | 'NO ACTION';

export interface ForeignKey {
  readonly name: string;
  readonly columns: readonly string[];
  readonly referencedTable: string;
  readonly referencedColumns: readonly string[];
  readonly onDelete: ReferentialAction;
  readonly onUpdate: ReferentialAction;
}

export interface Trigger {
  readonly name: string;
  readonly events: readonly ('insert' | 'update' | 'delete')[];
  /** The tables that its body writes. Absent when that could not be found out. */
  readonly writes?: readonly string[];
}
