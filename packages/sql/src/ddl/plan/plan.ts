import { UnstaleError } from '@unstale/core';
import type { Mapping } from '../../compile/options.js';
import type { DialectName } from '../../dialects/dialect.js';
import type { ForeignKey, Schema, Table } from '../../schema/schema.js';
import type { DdlStatement, ServerCommand } from '../../syntax/ddl.js';
import type { Insert } from '../../syntax/index.js';
import { quoteName } from './names.js';
import type { TableChange } from './table-change.js';

/**
 * One statement of a DDL plan: SQL to run, a query that must return no row, or a foreign key to add once checks are on
 * again.
 */
export type DdlStep =
  | string
  | { readonly guard: string; readonly code: string; readonly message: string }
  | { readonly table: string; readonly postponed: ForeignKey };

export interface DdlPlan {
  readonly steps: readonly DdlStep[];
  /**
   * A statement to plan and run after these steps, against the schema that they leave. Its names are already mapped.
   */
  readonly next?: Exclude<DdlStatement, ServerCommand> | Insert;
}

export interface PlanContext {
  readonly dialect: DialectName;
  readonly schema?: Schema | undefined;
  readonly mapping?: Mapping | undefined;
  /** False after a script's `SET FOREIGN_KEY_CHECKS = 0`. */
  readonly foreignKeyChecks: boolean;
  /** Under NO_AUTO_VALUE_ON_ZERO, a column that becomes AUTO_INCREMENT keeps its 0. Otherwise that row is renumbered. */
  readonly keepsZeroIds?: boolean;
}

export interface ViewDefinition {
  readonly name: string;
  readonly columns?: readonly string[] | undefined;
  readonly query: string;
  readonly note: string;
  readonly checkOption?: string | undefined;
}

export interface Rename {
  readonly table: Table;
  readonly from: string;
  readonly to: string;
}

export function renameStep({ from, to }: Rename): string {
  return `ALTER TABLE ${quoteName(from)} RENAME TO ${quoteName(to)}`;
}

/** Generates one engine's DDL for a change that has already been checked against MariaDB's rules. */
export interface DdlEngine {
  createTable(change: TableChange, context: PlanContext): DdlStep[];
  copyTable(name: string, original: Table, context: PlanContext): DdlStep[];
  /** Renames of columns and of the table are never among the changes. */
  alterTable(change: TableChange, context: PlanContext): DdlStep[];
  renameColumns(table: Table, renames: readonly (readonly [from: string, to: string])[]): DdlStep[];
  dropTables(tables: readonly Table[], cascade: boolean, context: PlanContext): DdlStep[];
  truncateTable(table: Table): DdlStep[];
  createView(view: ViewDefinition, replaced: Table | undefined, context: PlanContext): DdlStep[];
  /**
   * In MySQL a view keeps reading the old name after a rename. The other engines' views follow the table, which this
   * must undo.
   */
  renameTables(renames: readonly Rename[], context: PlanContext): DdlStep[];
}

export function unknownTable(name: string, what = 'table'): UnstaleError {
  return new UnstaleError('SQL_UNKNOWN_TABLE', `There is no ${what} "${name}". Check its name.`);
}

export function tableExists(name: string): UnstaleError {
  return new UnstaleError('TABLE_EXISTS', `"${name}" already exists. Choose another name, or drop it first.`);
}

/** A placeholder for when there is no schema: the table is assumed to exist, with no known columns or keys. */
export function assumedTable(name: string, kind: Table['kind'] = 'table'): Table {
  return { name, kind, columns: [], keys: [], foreignKeys: [], triggers: [] };
}
