import { translateExpression } from '../../rewrite/index.js';
import type { ForeignKey } from '../../schema/schema.js';
import { isNumeric, isTemporal } from '../../types/value-type.js';
import { valueTypeOf } from '../column-types.js';
import { isAutoIncrement, type PlannedColumn } from '../plan/column-changes.js';
import { constantDefault, implicitValue } from '../plan/defaults.js';
import { referencesTo } from '../plan/foreign-keys.js';
import { byName, freeName, quoteName, quoteNames } from '../plan/names.js';
import type { DdlStep, PlanContext } from '../plan/plan.js';
import type { TableChange } from '../plan/table-change.js';
import { valueText } from './columns.js';
import { quoteText } from './schema-expression-printer.js';
import type { StoredTable } from './stored-table.js';
import { tableText } from './table-definition.js';

/**
 * Copies the rows into a table with the new definition, which then takes the old one's name, counter, indexes and
 * triggers.
 */
export function rebuildTable(after: StoredTable, change: TableChange, context: PlanContext): DdlStep[] {
  const { table, columns, keys } = change;
  const name = quoteName(table.name);
  const copy = freeName(
    `${table.name}$rebuilt`,
    context.schema!.tables.map(({ name }) => name),
  );
  const guards: DdlStep[] = referencesTo(context.schema, table.name).length > 0 ? [cascadeGuard(table.name)] : [];
  const sources = columns.all.flatMap((column) => {
    const sql = sourceOf(column, change, context, guards);
    return sql === undefined ? [] : [{ name: column.name, sql }];
  });
  const counted = columns.all.some(isAutoIncrement);
  if (!counted && !table.withoutRowid && !byName(columns.all, 'rowid')) sources.push({ name: 'rowid', sql: 'rowid' });
  const droppedIndexes = keys.dropped.flatMap((key) => key.storedAs?.map(({ name }) => name) ?? []);
  const keepsCounter =
    counted && [table.definition!, tableText(copy, after)].every((sql) => /\bAUTOINCREMENT\b/i.test(sql));
  return [
    ...guards,
    tableText(copy, after),
    ...(keepsCounter
      ? [
          `INSERT INTO sqlite_sequence SELECT ${quoteText(copy)}, seq FROM sqlite_sequence WHERE name = ${quoteText(table.name)}`,
        ]
      : []),
    // OR ABORT overrides a definition's own ON CONFLICT, which could drop rows.
    `INSERT OR ABORT INTO ${quoteName(copy)} (${quoteNames(sources.map(({ name }) => name))}) ` +
      `SELECT ${sources.map(({ sql }) => sql).join(', ')} FROM ${name}`,
    `DROP TABLE ${name}`,
    // Otherwise SQLite would check the views, and fail because their table has just been dropped.
    'PRAGMA legacy_alter_table = ON',
    `ALTER TABLE ${quoteName(copy)} RENAME TO ${name}`,
    'PRAGMA legacy_alter_table = OFF',
    ...table.attachments!.filter(({ name }) => !droppedIndexes.includes(name)).map(({ sql }) => sql),
    ...(context.foreignKeyChecks ? change.addedForeignKeys.map((key) => orphanGuard(table.name, key)) : []),
  ];
}

/** The SQL that fills a column of the copy, or undefined if its default or generating expression does. */
function sourceOf(
  { name, existing, definition }: PlannedColumn,
  { table }: TableChange,
  { keepsZeroIds }: PlanContext,
  guards: DdlStep[],
): string | undefined {
  if ((definition ?? existing!).generated) return undefined;
  const column = quoteName(name);
  if (!definition) return column;
  if (!existing) {
    const unfilled =
      definition.nullable === false &&
      !definition.autoIncrement &&
      !definition.default &&
      constantDefault(definition) === undefined;
    return unfilled ? valueText(implicitValue(definition.type), definition.type) : undefined;
  }
  const [from, to] = [existing.type, valueTypeOf(definition.type)];
  if (definition.autoIncrement && !existing.autoIncrement && from.kind === 'integer')
    return keepsZeroIds ? column : `nullif(${column}, 0)`;
  if (from.kind === to.kind && from.scale === to.scale) return column;
  const converted = translateExpression({ kind: 'column', name }, { dialect: 'sqlite', table, as: to });
  const wordy = from.kind === 'text' || from.kind === 'binary' || from.kind === 'unknown';
  const misfit = isTemporal(to)
    ? `${column} IS NOT NULL AND (${converted}) IS NULL`
    : wordy && isNumeric(to) && `CAST(${column} AS NUMERIC) <> trim(${column})`;
  if (misfit) {
    guards.push({
      guard: `SELECT 1 FROM ${quoteName(table.name)} WHERE ${misfit} LIMIT 1`,
      code: 'INVALID_DATA',
      message: `"${table.name}"."${name}" holds a value that is no ${definition.type.name}. Correct it first. Nothing was changed.`,
    });
  }
  return converted;
}

function cascadeGuard(table: string): DdlStep {
  return {
    guard: 'SELECT 1 FROM pragma_foreign_keys WHERE foreign_keys',
    code: 'SQL_UNSUPPORTED',
    message:
      `This ALTER TABLE makes SQLite rebuild "${table}", which foreign keys refer to, and inside a transaction ` +
      'that would set off their actions. Run it outside the transaction.',
  };
}

function orphanGuard(table: string, { name, columns, referencedTable, referencedColumns }: ForeignKey): DdlStep {
  const own = columns.map((column) => `child.${quoteName(column)}`);
  const matches = referencedColumns.map((column, at) => `parent.${quoteName(column)} = ${own[at]}`);
  return {
    guard:
      `SELECT 1 FROM ${quoteName(table)} AS child WHERE ${own.map((column) => `${column} IS NOT NULL`).join(' AND ')} ` +
      `AND NOT EXISTS (SELECT 1 FROM ${quoteName(referencedTable)} AS parent WHERE ${matches.join(' AND ')}) LIMIT 1`,
    code: 'FOREIGN_KEY_VIOLATION',
    message: `"${table}" has rows without a parent in "${referencedTable}", so "${name}" cannot be added. Correct them first.`,
  };
}
