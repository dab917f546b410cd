import type { ValueType } from '../types/value-type.js';

/** What the compiler knows of a database, as plain data. Names are the engine's own; look-ups ignore case. */
export interface Schema {
  /** The tables and views. */
  readonly tables: readonly Table[];
  /** PostgreSQL: the names of the user's own functions, which a statement may call. */
  readonly routines?: readonly string[];
  /** PostgreSQL: the schemas that statements may name, as in `audit.log`. */
  readonly namespaces?: readonly {
    /** The schema's name. */
    readonly name: string;
    /** Its tables and views. */
    readonly tables: readonly Table[];
  }[];
}

export interface Table {
  /** Its name in the database. */
  readonly name: string;
  /** Whether it is a table or a view. */
  readonly kind: 'table' | 'view';
  /** Its columns in order. */
  readonly columns: readonly Column[];
  /** The primary key first, then unique keys, then the others. */
  readonly keys: readonly Key[];
  /** The foreign keys by which it refers to tables. */
  readonly foreignKeys: readonly ForeignKey[];
  /** The triggers that writes to it can fire. */
  readonly triggers: readonly Trigger[];
  /**
   * For a view: the tables that its definition reads directly, and whether its rows depend on them alone. Absent if
   * that is not known. A table has it only if its rows can change without a write to it, as under row-level security.
   */
  readonly reach?: {
    /** The tables that it reads directly. */
    readonly reads: readonly string[];
    /** Whether its rows depend on those tables alone. */
    readonly repeatable: boolean;
  };
  /** MySQL: its storage engine, such as MyISAM, may hold no locks on rows until a transaction ends. */
  readonly noRowLocks?: boolean;
  /** SQLite: the table has no `rowid`. */
  readonly withoutRowid?: boolean;
  /** PostgreSQL: `columns` are not in the engine's order, so `*` and INSERT must name them. */
  readonly reordered?: boolean;
  /** What new text columns get, where that is not the usual collation. */
  readonly collation?: string;
  /** The table's COMMENT. */
  readonly comment?: string;
  /** The CHECK constraints. Not read from MySQL. */
  readonly checks?: readonly {
    /** The constraint's name. */
    readonly name: string;
    /** The columns that its condition uses. */
    readonly columns: readonly string[];
  }[];
  /** SQLite: the stored CREATE statement. PostgreSQL: a view's, if making it anew loses nothing. */
  readonly definition?: string;
  /** SQLite: the stored CREATE statements of its indexes and triggers. PostgreSQL: a view's comment. */
  readonly attachments?: readonly {
    /** The object's name. */
    readonly name: string;
    /** The statement that creates it. */
    readonly sql: string;
  }[];
  /** PostgreSQL: the views whose definitions name it. */
  readonly dependents?: readonly string[];
}

export interface Column {
  /** Its name in the database. */
  readonly name: string;
  /** The type that the compiler gives its values. */
  readonly type: ValueType;
  /** In MySQL's words and lower case: `int unsigned`, `varchar(50)`, `enum('a','b')`. */
  readonly mysqlType: string;
  /** In the engine's words and lower case. On PostgreSQL it is `format_type`'s text, valid in a cast. */
  readonly nativeType: string;
  /** Whether it can hold NULL. */
  readonly nullable: boolean;
  /** The default as an expression of the engine's own SQL. */
  readonly default?: string;
  /** Whether the engine numbers new rows in it. */
  readonly autoIncrement?: boolean;
  /** PostgreSQL: the sequence behind `autoIncrement`, as `pg_get_serial_sequence` names it. */
  readonly sequence?: string;
  /** Whether it is computed from other columns. */
  readonly generated?: boolean;
  /** ON UPDATE CURRENT_TIMESTAMP. Where the engine does not see to it, translated updates set the column. */
  readonly touchedOnUpdate?: boolean;
  /** Its collation, if one is recorded. */
  readonly collation?: string;
  /** The column's COMMENT. */
  readonly comment?: string;
}

export interface Key {
  /** The index's name. */
  readonly name: string;
  /** Whether it is the primary key, a unique key or a plain index. */
  readonly kind: 'primary' | 'unique' | 'index';
  /** The indexed columns in order. */
  readonly columns: readonly string[];
  /** The key's text columns are indexed by `textIndexKey`, not by their plain values. */
  readonly folded?: boolean;
  /** Someone else's index, ordered by the bytes of its first column in lower case: NOCASE, or citext in the locale C. */
  readonly ignoresCase?: boolean;
  /** By column, how many leading characters are indexed; 0 for all. Absent when no part is a prefix. */
  readonly lengths?: readonly number[];
  /** By column, whether it is indexed in descending order. */
  readonly descending?: readonly boolean[];
  /** A FULLTEXT, SPATIAL, partial or expression index: it promises no order or uniqueness for `columns`. */
  readonly special?: boolean;
  /** The engine's indexes behind it. `constraint` marks one that belongs to the table's definition. */
  readonly storedAs?: readonly {
    /** The index's name in the engine. */
    readonly name: string;
    /** Whether it belongs to the table's definition. */
    readonly constraint?: boolean;
  }[];
}

export type ReferentialAction = 'CASCADE' | 'SET NULL' | 'SET DEFAULT' | 'RESTRICT' | 'NO ACTION';

export interface ForeignKey {
  /** The constraint's name. */
  readonly name: string;
  /** The referring columns. */
  readonly columns: readonly string[];
  /** The parent table. */
  readonly referencedTable: string;
  /** The parent's columns, in the order of `columns`. */
  readonly referencedColumns: readonly string[];
  /** What happens to referring rows when the parent row is deleted. */
  readonly onDelete: ReferentialAction;
  /** What happens to referring rows when the parent's key changes. */
  readonly onUpdate: ReferentialAction;
}

export interface Trigger {
  /** The trigger's name. */
  readonly name: string;
  /** The kinds of write that fire it. */
  readonly events: readonly ('insert' | 'update' | 'delete')[];
  /** The tables that its body writes. Absent when that could not be found out. */
  readonly writes?: readonly string[];
}
