import type { ValueType } from '../types/value-type.js';

/** What the compiler knows of a database, as plain data. Names are the engine's own; look-ups ignore case. */
export interface Schema {
  readonly tables: readonly Table[];
}

export interface Table {
  readonly name: string;
  readonly kind: 'table' | 'view';
  readonly columns: readonly Column[];
  /** The primary key first, then unique keys, then the others. */
  readonly keys: readonly Key[];
  readonly foreignKeys: readonly ForeignKey[];
  readonly triggers: readonly Trigger[];
  /** For a view: what its definition reads directly. Absent when that could not be found out. */
  readonly reach?: { readonly reads: readonly string[]; readonly repeatable: boolean };
  /** SQLite: the table has no `rowid`. */
  readonly withoutRowid?: boolean;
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
}

export interface Key {
  readonly name: string;
  readonly kind: 'primary' | 'unique' | 'index';
  readonly columns: readonly string[];
  /** The key's text columns are indexed by `textIndexKey`, not by their plain values. */
  readonly folded?: boolean;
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
