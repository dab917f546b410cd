import { UnstaleError } from '@unstale/core';
import { invalid, unsupported } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import { findColumn, findTable } from '../../schema/lookup.js';
import type { ForeignKey, Schema } from '../../schema/schema.js';
import type { ForeignKeyDefinition } from '../../syntax/ddl.js';
import { columnsOf, isUnique, plannedKey, type PlannedKey } from './key-changes.js';
import { hasName, quoteName, quoteNames } from './names.js';
import { unknownTable, type PlanContext } from './plan.js';
import type { TableChange } from './table-change.js';

/** The foreign keys that point at a table, its own included. */
export function referencesTo(schema: Schema | undefined, name: string): { table: string; key: ForeignKey }[] {
  return (schema?.tables ?? []).flatMap(({ name: table, foreignKeys }) =>
    foreignKeys.filter((key) => sameName(key.referencedTable, name)).map((key) => ({ table, key })),
  );
}

export function stillReferenced(what: string, { table, key }: { table: string; key: ForeignKey }): UnstaleError {
  return new UnstaleError(
    'FOREIGN_KEY_VIOLATION',
    `The foreign key "${key.name}" of "${table}" needs ${what}. Drop that foreign key first.`,
  );
}

export function identifiesRows(keys: readonly PlannedKey[], columns: readonly string[]): boolean {
  return keys.some(
    (key) =>
      isUnique(key) && key.parts.length === columns.length && columnsOf(key).every((name) => hasName(columns, name)),
  );
}

export function resolveForeignKey(
  definition: ForeignKeyDefinition,
  name: string,
  change: TableChange,
  context: PlanContext,
): ForeignKey {
  const own = sameName(definition.table.name, change.table.name);
  const parent = own ? undefined : findTable(context.schema, definition.table.name);
  if (!own && !parent && context.schema && context.foreignKeyChecks) throw unknownTable(definition.table.name);
  const referencedColumns = (definition.referencedColumns ?? definition.columns).map((column) =>
    own ? change.columns.get(column).name : (findColumn(parent, column)?.name ?? column),
  );
  if (referencedColumns.length !== definition.columns.length) {
    throw invalid(`The foreign key "${name}" must have as many columns as it refers to.`);
  }
  const parentKeys = own && change.known ? change.keys.all : parent?.keys.map(plannedKey);
  if (parentKeys && !identifiesRows(parentKeys, referencedColumns)) {
    throw unsupported(
      `The foreign key "${name}", whose target is not a unique key,`,
      context.dialect,
      `Give "${definition.table.name}" a unique key on (${referencedColumns.join(', ')}).`,
    );
  }
  // InnoDB reads SET DEFAULT, and no action at all, as RESTRICT.
  const action = (written: ForeignKey['onDelete'] | undefined) =>
    !written || written === 'SET DEFAULT' ? 'RESTRICT' : written;
  return {
    name,
    columns: definition.columns.map((column) => change.columns.get(column).name),
    referencedTable: own ? change.table.name : (parent?.name ?? definition.table.name),
    referencedColumns,
    onDelete: action(definition.onDelete),
    onUpdate: action(definition.onUpdate),
  };
}

export function foreignKeyClause(key: ForeignKey): string {
  return (
    `CONSTRAINT ${quoteName(key.name)} FOREIGN KEY (${quoteNames(key.columns)}) ` +
    `REFERENCES ${quoteName(key.referencedTable)} (${quoteNames(key.referencedColumns)}) ` +
    `ON DELETE ${key.onDelete} ON UPDATE ${key.onUpdate}`
  );
}
