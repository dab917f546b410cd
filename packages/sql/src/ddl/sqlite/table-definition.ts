import { invalid } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import type { Table } from '../../schema/schema.js';
import { columnTypeOf, isAutoIncrement, type PlannedColumn } from '../plan/column-changes.js';
import { foreignKeyClause } from '../plan/foreign-keys.js';
import { byName, hasName, quoteName, quoteNames } from '../plan/names.js';
import type { TableChange } from '../plan/table-change.js';
import { clause, columnText, defaultValue, noteComment, storedColumn, withCollation } from './columns.js';
import { nativePrimaryKey } from './indexes.js';
import { SchemaExpressionPrinter } from './schema-expression-printer.js';
import type { StoredClause, StoredColumn, StoredTable } from './stored-table.js';

export const NO_TABLE: StoredTable = { columns: [], constraints: [], note: {}, options: '' };

export function tableText(name: string, { columns, constraints, note, options }: StoredTable): string {
  const items = [...columns.map(columnText), ...constraints.map(({ sql }) => sql)];
  return ['CREATE TABLE', quoteName(name), noteComment(note), `(\n  ${items.join(',\n  ')}\n)`, options]
    .filter(Boolean)
    .join(' ');
}

/** The definition after the change. What the change does not name keeps its text. */
export function changedTable(before: StoredTable, change: TableChange): StoredTable {
  const { result } = change;
  const primary = primaryClause(before, change);
  const constraints = [
    ...(primary ? [primary] : []),
    ...keptConstraints(before, change),
    ...change.addedForeignKeys.map((key) => clause('FOREIGN', foreignKeyClause(key))),
    ...change.addedChecks.map(({ name, condition }) =>
      clause(
        'CHECK',
        `CONSTRAINT ${quoteName(name)} CHECK (${new SchemaExpressionPrinter(result).expression(condition)})`,
      ),
    ),
  ];
  const newlyPrimary =
    change.keys.added.find(({ kind }) => kind === 'primary')?.parts.map(({ column }) => column) ?? [];
  const columns = change.columns.all.map((planned) => {
    const column = changedColumn(planned, before, result);
    const required = hasName(newlyPrimary, column.name) && !column.clauses.some(({ kind }) => kind === 'NOT');
    return required ? { ...column, clauses: [clause('NOT', 'NOT NULL'), ...column.clauses] } : column;
  });
  const keyless = primary !== undefined && !change.keys.all.some(({ kind }) => kind === 'primary');
  const note = { keyless, collation: change.collation, comment: change.options.comment ?? before.note.comment };
  return { columns, constraints, note, options: before.options };
}

function changedColumn(column: PlannedColumn, before: StoredTable, result: Table): StoredColumn {
  if (column.definition) return storedColumn(column.definition, result);
  const kept = byName(before.columns, column.name)!;
  const stored = column.newCollation ? withCollation(kept, column.newCollation) : kept;
  if (!column.newDefault) return stored;
  const { name, nullable } = column.existing!;
  const value = defaultValue({ name, nullable, type: columnTypeOf(column), default: column.newDefault.value }, result);
  const others = stored.clauses.filter(({ kind }) => kind !== 'DEFAULT');
  return { ...stored, clauses: value === undefined ? others : [...others, clause('DEFAULT', `DEFAULT ${value}`)] };
}

function primaryClause(before: StoredTable, change: TableChange): StoredClause | undefined {
  const columns = nativePrimaryKey(change);
  if (!columns) return undefined;
  const stored = before.constraints.find(({ kind }) => kind === 'PRIMARY');
  if (stored && sameColumns(stored, columns) && columns.every((name) => !change.columns.get(name).definition))
    return stored;
  return clause(
    'PRIMARY',
    `PRIMARY KEY (${quoteNames(columns)}${change.columns.all.some(isAutoIncrement) ? ' AUTOINCREMENT' : ''})`,
  );
}

function keptConstraints(before: StoredTable, change: TableChange): StoredClause[] {
  const { table, columns, keys } = change;
  const foreignKeys = before.constraints.filter(({ kind }) => kind === 'FOREIGN');
  const checks = before.constraints.filter(({ kind }) => kind === 'CHECK');
  return before.constraints.filter((constraint) => {
    // The schema lists foreign keys and checks in the order of the definition.
    if (constraint.kind === 'FOREIGN')
      return !change.droppedForeignKeys.includes(table.foreignKeys[foreignKeys.indexOf(constraint)]!.name);
    if (constraint.kind === 'UNIQUE') {
      return !keys.dropped.some(
        (key) =>
          key.kind === 'unique' &&
          key.storedAs?.some((index) => index.constraint) &&
          sameColumns(constraint, key.columns),
      );
    }
    if (constraint.kind !== 'CHECK') return false;
    const { name } = table.checks![checks.indexOf(constraint)]!;
    if (change.droppedChecks.includes(name)) return false;
    const lost = columns.dropped.find((column) => hasName(constraint.columns, column.name));
    if (lost && columns.all.some((column) => column.existing && hasName(constraint.columns, column.name))) {
      throw invalid(`The check "${name}" needs the column "${lost.name}". Drop the check too.`);
    }
    return !lost;
  });
}

function sameColumns({ columns }: StoredClause, names: readonly string[]): boolean {
  return columns.length === names.length && columns.every((name, at) => sameName(name, names[at]));
}
