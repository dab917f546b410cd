import type { ReferentialAction } from '../schema/schema.js';
import type { Expression } from './expressions.js';
import type { Query, TableReference } from './queries.js';

export type DdlStatement =
  CreateTable | AlterTable | DropTables | RenameTables | TruncateTable | CreateView | DropViews | ServerCommand;

/** Synonyms are resolved: INTEGER is `int`, BOOLEAN is `tinyint` of length 1. */
export interface ColumnType {
  /** The type's name in lower case, such as `varchar`. */
  readonly name: string;
  /** The first number in parentheses: a length, a precision or a display width. */
  readonly length?: number;
  /** The second number in parentheses: the digits after the point. */
  readonly scale?: number;
  /** Whether the type is UNSIGNED. */
  readonly unsigned?: boolean;
  /** Whether the type is ZEROFILL. */
  readonly zerofill?: boolean;
  /** The members of an ENUM or a SET. */
  readonly members?: readonly string[];
  /** The CHARACTER SET, if one is given. */
  readonly charset?: string;
  /** `VARCHAR(9) BINARY` has the collation `binary`. */
  readonly collation?: string;
}

export interface ColumnDefinition {
  /** The column's name. */
  readonly name: string;
  /** The column's type. */
  readonly type: ColumnType;
  /** Absent when the definition does not say. */
  readonly nullable?: boolean;
  /** The value after DEFAULT. */
  readonly default?: Expression;
  /** Whether it has ON UPDATE CURRENT_TIMESTAMP. */
  readonly touchedOnUpdate?: boolean;
  /** Whether it has AUTO_INCREMENT. */
  readonly autoIncrement?: boolean;
  /** Present for a generated column. */
  readonly generated?: {
    /** What the column is computed from. */
    readonly expression: Expression;
    /** True if the value is stored, and false if it is VIRTUAL. */
    readonly stored: boolean;
  };
  /** Whether it is INVISIBLE, and so left out of `*`. */
  readonly invisible?: boolean;
  /** The text after COMMENT. */
  readonly comment?: string;
}

export interface KeyPart {
  /** The indexed column. */
  readonly column: string;
  /** How many leading characters are indexed, as in `title(20)`. Absent for all. */
  readonly length?: number;
  /** Whether it has DESC. */
  readonly descending?: boolean;
}

export interface KeyDefinition {
  /** The kind of index. */
  readonly kind: 'primary' | 'unique' | 'index' | 'fulltext' | 'spatial';
  /** The index's name, if one is given. */
  readonly name?: string;
  /** The indexed columns in order. */
  readonly parts: readonly KeyPart[];
  /** Index options, as written. Only MySQL gets them. */
  readonly options?: string;
}

export interface ForeignKeyDefinition {
  readonly kind: 'foreign';
  /** The constraint's name, if one is given. */
  readonly name?: string;
  /** The referring columns. */
  readonly columns: readonly string[];
  /** The table after REFERENCES. */
  readonly table: TableReference;
  /** The columns of that table, if they are listed. */
  readonly referencedColumns?: readonly string[];
  /** The ON DELETE action, if one is given. */
  readonly onDelete?: ReferentialAction;
  /** The ON UPDATE action, if one is given. */
  readonly onUpdate?: ReferentialAction;
}

export interface CheckDefinition {
  readonly kind: 'check';
  /** The constraint's name, if one is given. */
  readonly name?: string;
  /** The condition that each row must not fail. */
  readonly condition: Expression;
  /** The column, if the check is written as part of a column's definition. */
  readonly column?: string;
}

export type Constraint = KeyDefinition | ForeignKeyDefinition | CheckDefinition;

export interface TableOptions {
  /** The digits after `AUTO_INCREMENT =`. */
  readonly autoIncrement?: string;
  /** The table's default collation. */
  readonly collation?: string;
  /** The text after COMMENT. */
  readonly comment?: string;
  /** The first option whose meaning other engines cannot keep. */
  readonly unportable?: string;
  /** All of them, as written. */
  readonly text: string;
}

export type Position = {
  /** The column after AFTER. Absent for FIRST. */
  readonly after?: string;
};

/** A `position` without `after` is FIRST. `optional` stands for IF EXISTS and IF NOT EXISTS. */
export type AlterAction = {
  /** Whether the action has IF EXISTS or IF NOT EXISTS. */
  readonly optional?: boolean;
} & (
  | {
      readonly action: 'addColumn';
      /** The new column. */
      readonly column: ColumnDefinition;
      /** Where it goes. Absent for the end of the table. */
      readonly position?: Position;
    }
  | {
      readonly action: 'changeColumn';
      /** The column's current name. */
      readonly name: string;
      /** Its new definition, which may have another name. */
      readonly column: ColumnDefinition;
      /** Where it moves to. Absent if it stays in place. */
      readonly position?: Position;
    }
  | {
      readonly action: 'renameColumn';
      /** The column's current name. */
      readonly name: string;
      /** Its new name. */
      readonly to: string;
    }
  | {
      readonly action: 'renameKey';
      /** The index's current name. */
      readonly name: string;
      /** Its new name. */
      readonly to: string;
    }
  | {
      readonly action: 'setDefault';
      /** The column's name. */
      readonly name: string;
      /** Its new default. Absent for DROP DEFAULT. */
      readonly default?: Expression;
    }
  | {
      readonly action: 'addConstraint';
      /** The new key, foreign key or check. */
      readonly constraint: Constraint;
    }
  | {
      /** What is dropped. */
      readonly action: 'dropColumn' | 'dropKey' | 'dropForeignKey' | 'dropConstraint';
      /** The name of the column, index or constraint. */
      readonly name: string;
    }
  | {
      readonly action: 'renameTable';
      /** The table's new name. */
      readonly to: TableReference;
    }
  | {
      /** `convert` is CONVERT TO CHARACTER SET, and `setOptions` any other table options. */
      readonly action: 'setOptions' | 'convert';
      /** The options that are set. */
      readonly options: TableOptions;
    }
);

/** Keys and checks that are written on a column are among `constraints`. */
export interface CreateTable {
  readonly kind: 'createTable';
  /** The table to create. */
  readonly table: TableReference;
  /** Whether it has OR REPLACE. */
  readonly orReplace: boolean;
  /** Whether it has TEMPORARY. */
  readonly temporary: boolean;
  /** Whether it has IF NOT EXISTS. */
  readonly optional: boolean;
  /** The column definitions in order. */
  readonly columns: readonly ColumnDefinition[];
  /** The keys, foreign keys and checks, including those written on a column. */
  readonly constraints: readonly Constraint[];
  /** The options after the closing parenthesis. */
  readonly options: TableOptions;
  /** Present if a comma follows the last definition, as in TYPO3's `ext_tables.sql`. MySQL itself refuses that. */
  readonly trailingComma?: boolean;
  /** The table after LIKE, whose definition is copied. */
  readonly like?: TableReference;
  /** The query of CREATE TABLE … SELECT. */
  readonly query?: Query;
  /** What happens to that query's rows that repeat a unique key. */
  readonly duplicates?: 'IGNORE' | 'REPLACE';
}

/** CREATE INDEX and DROP INDEX are read as this too. */
export interface AlterTable {
  readonly kind: 'alterTable';
  /** The table to change. */
  readonly table: TableReference;
  /** Whether it has IF EXISTS. */
  readonly optional: boolean;
  /** Whether it is ALTER IGNORE TABLE. */
  readonly ignore: boolean;
  /** The changes in order. */
  readonly actions: readonly AlterAction[];
}

export interface DropTables {
  readonly kind: 'dropTables';
  /** The tables or views to drop. */
  readonly tables: readonly TableReference[];
  /** Whether it has IF EXISTS. */
  readonly optional: boolean;
  /** Whether it has TEMPORARY. */
  readonly temporary: boolean;
  /** Whether it has CASCADE. */
  readonly cascade: boolean;
}

export interface DropViews extends Omit<DropTables, 'kind'> {
  readonly kind: 'dropViews';
}

export interface RenameTables {
  readonly kind: 'renameTables';
  /** Whether it has IF EXISTS. */
  readonly optional: boolean;
  /** The renamings in order. */
  readonly renames: readonly {
    /** The current name. */
    readonly from: TableReference;
    /** The new name. */
    readonly to: TableReference;
  }[];
}

export interface TruncateTable {
  readonly kind: 'truncateTable';
  /** The table to empty. */
  readonly table: TableReference;
}

/** ALTER VIEW is `alter`. */
export interface CreateView {
  readonly kind: 'createView';
  /** The view's name. */
  readonly view: TableReference;
  /** CREATE VIEW, CREATE OR REPLACE VIEW or ALTER VIEW. */
  readonly mode: 'create' | 'replace' | 'alter';
  /** Whether it has IF NOT EXISTS. */
  readonly optional: boolean;
  /** The column names after the view's name, if they are listed. */
  readonly columns?: readonly string[];
  /** The query that defines the view. */
  readonly query: Query;
  /** Present for WITH CHECK OPTION. */
  readonly checkOption?: 'CASCADED' | 'LOCAL';
  /** ALGORITHM, DEFINER and SQL SECURITY, as written. */
  readonly attributes: string;
}

/** A statement known only by its opening words, such as `CREATE TRIGGER` or `SHOW`. MySQL gets it as written. */
export interface ServerCommand {
  readonly kind: 'command';
  /** The opening words in upper case. */
  readonly command: string;
  /** Of the routine, trigger, event or database. */
  readonly name?: string;
}
