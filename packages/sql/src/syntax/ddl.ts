import type { ReferentialAction } from '../schema/schema.js';
import type { Expression } from './expressions.js';
import type { Query, TableReference } from './queries.js';

export type DdlStatement =
  CreateTable | AlterTable | DropTables | RenameTables | TruncateTable | CreateView | DropViews | ServerCommand;

/** Synonyms are resolved: INTEGER is `int`, BOOLEAN is `tinyint` of length 1. */
export interface ColumnType {
  readonly name: string;
  readonly length?: number;
  readonly scale?: number;
  readonly unsigned?: boolean;
  readonly zerofill?: boolean;
  readonly members?: readonly string[];
  readonly charset?: string;
  /** `VARCHAR(9) BINARY` has the collation `binary`. */
  readonly collation?: string;
}

export interface ColumnDefinition {
  readonly name: string;
  readonly type: ColumnType;
  /** Absent when the definition does not say. */
  readonly nullable?: boolean;
  readonly default?: Expression;
  readonly touchedOnUpdate?: boolean;
  readonly autoIncrement?: boolean;
  readonly generated?: { readonly expression: Expression; readonly stored: boolean };
  readonly invisible?: boolean;
  readonly comment?: string;
}

export interface KeyPart {
  readonly column: string;
  readonly length?: number;
  readonly descending?: boolean;
}

export interface KeyDefinition {
  readonly kind: 'primary' | 'unique' | 'index' | 'fulltext' | 'spatial';
  readonly name?: string;
  readonly parts: readonly KeyPart[];
  /** Index options, as written. Only MySQL gets them. */
  readonly options?: string;
}

export interface ForeignKeyDefinition {
  readonly kind: 'foreign';
  readonly name?: string;
  readonly columns: readonly string[];
  readonly table: TableReference;
  readonly referencedColumns?: readonly string[];
  readonly onDelete?: ReferentialAction;
  readonly onUpdate?: ReferentialAction;
}

export interface CheckDefinition {
  readonly kind: 'check';
  readonly name?: string;
  readonly condition: Expression;
  /** The column, if the check is written as part of a column's definition. */
  readonly column?: string;
}

export type Constraint = KeyDefinition | ForeignKeyDefinition | CheckDefinition;

export interface TableOptions {
  readonly autoIncrement?: string;
  readonly collation?: string;
  readonly comment?: string;
  /** The first option whose meaning other engines cannot keep. */
  readonly unportable?: string;
  /** All of them, as written. */
  readonly text: string;
}

export type Position = { readonly after?: string };

/** A `position` without `after` is FIRST. `optional` stands for IF EXISTS and IF NOT EXISTS. */
export type AlterAction = { readonly optional?: boolean } & (
  | { readonly action: 'addColumn'; readonly column: ColumnDefinition; readonly position?: Position }
  | {
      readonly action: 'changeColumn';
      readonly name: string;
      readonly column: ColumnDefinition;
      readonly position?: Position;
    }
  | { readonly action: 'renameColumn'; readonly name: string; readonly to: string }
  | { readonly action: 'renameKey'; readonly name: string; readonly to: string }
  | { readonly action: 'setDefault'; readonly name: string; readonly default?: Expression }
  | { readonly action: 'addConstraint'; readonly constraint: Constraint }
  | { readonly action: 'dropColumn' | 'dropKey' | 'dropForeignKey' | 'dropConstraint'; readonly name: string }
  | { readonly action: 'renameTable'; readonly to: TableReference }
  | { readonly action: 'setOptions' | 'convert'; readonly options: TableOptions }
);

/** Keys and checks that are written on a column are among `constraints`. */
export interface CreateTable {
  readonly kind: 'createTable';
  readonly table: TableReference;
  readonly orReplace: boolean;
  readonly temporary: boolean;
  readonly optional: boolean;
  readonly columns: readonly ColumnDefinition[];
  readonly constraints: readonly Constraint[];
  readonly options: TableOptions;
  readonly like?: TableReference;
  readonly query?: Query;
  readonly duplicates?: 'IGNORE' | 'REPLACE';
}

/** CREATE INDEX and DROP INDEX are read as this too. */
export interface AlterTable {
  readonly kind: 'alterTable';
  readonly table: TableReference;
  readonly optional: boolean;
  readonly ignore: boolean;
  readonly actions: readonly AlterAction[];
}

export interface DropTables {
  readonly kind: 'dropTables';
  readonly tables: readonly TableReference[];
  readonly optional: boolean;
  readonly temporary: boolean;
  readonly cascade: boolean;
}

export interface DropViews extends Omit<DropTables, 'kind'> {
  readonly kind: 'dropViews';
}

export interface RenameTables {
  readonly kind: 'renameTables';
  readonly optional: boolean;
  readonly renames: readonly { readonly from: TableReference; readonly to: TableReference }[];
}

export interface TruncateTable {
  readonly kind: 'truncateTable';
  readonly table: TableReference;
}

/** ALTER VIEW is `alter`. */
export interface CreateView {
  readonly kind: 'createView';
  readonly view: TableReference;
  readonly mode: 'create' | 'replace' | 'alter';
  readonly optional: boolean;
  readonly columns?: readonly string[];
  readonly query: Query;
  readonly checkOption?: 'CASCADED' | 'LOCAL';
  /** ALGORITHM, DEFINER and SQL SECURITY, as written. */
  readonly attributes: string;
}

/** A statement known only by its opening words, such as `CREATE TRIGGER` or `SHOW`. MySQL gets it as written. */
export interface ServerCommand {
  readonly kind: 'command';
  readonly command: string;
  /** Of the routine, trigger, event or database. */
  readonly name?: string;
}
