import { unsupported } from '../../errors.js';
import type { Table } from '../../schema/schema.js';
import { dependentViews, refuseDependents } from '../plan/dependents.js';
import { usualIndexName } from '../plan/index-names.js';
import { quoteName, quoteNames } from '../plan/names.js';
import { renameStep, type DdlEngine, type DdlStep, type PlanContext } from '../plan/plan.js';
import { alterColumn, isRetyped } from './alter-column.js';
import { columnText, quoteText } from './columns.js';
import { finish, newConstraints, outdatedChecks, tableComment } from './table-parts.js';

export const postgresEngine: DdlEngine = {
  createTable(change, context) {
    const { result } = change;
    const items = [
      ...change.columns.all.map(({ definition }) => columnText(definition!, result)),
      ...newConstraints(change),
    ];
    return [`CREATE TABLE ${quoteName(change.table.name)} (\n  ${items.join(',\n  ')}\n)`, ...finish(change, context)];
  },

  copyTable(name, original) {
    return [
      `CREATE TABLE ${quoteName(name)} (LIKE ${quoteName(original.name)} INCLUDING ALL)`,
      tableComment({ ...original, name }),
    ];
  },

  alterTable(change, context) {
    const { table, columns, keys } = change;
    const alter = `ALTER TABLE ${quoteName(table.name)}`;
    const indexes = keys.dropped.flatMap(
      ({ name, kind, storedAs }) =>
        storedAs ?? [
          kind === 'primary'
            ? { name: `${table.name}_pkey`, constraint: true }
            : { name: usualIndexName(table.name, name) },
        ],
    );
    const constraints = [...change.droppedForeignKeys, ...change.droppedChecks, ...outdatedChecks(change)];
    const steps = [
      ...constraints.map((name) => `${alter} DROP CONSTRAINT ${quoteName(name)}`),
      ...indexes.map(
        ({ name, constraint }) => `${constraint ? `${alter} DROP CONSTRAINT` : 'DROP INDEX'} ${quoteName(name)}`,
      ),
      ...columns.dropped.map(({ name }) => `${alter} DROP COLUMN ${quoteName(name)}`),
      ...columns.all.flatMap((column) => alterColumn(column, change)),
      ...newConstraints(change).map((constraint) => `${alter} ADD ${constraint}`),
      ...finish(change, context),
    ];
    return columns.all.some(isRetyped) ? withoutViews([table], steps, context) : steps;
  },

  renameColumns(table, renames) {
    const renamed = (name: string) => renames.reduce((current, [from, to]) => (current === from ? to : current), name);
    const columns = table.columns.map((column) => ({ ...column, name: renamed(column.name) }));
    return [
      ...renames.map(
        ([from, to]) => `ALTER TABLE ${quoteName(table.name)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
      ),
      ...(table.reordered ? [tableComment({ ...table, columns })] : []),
    ];
  },

  dropTables(tables, cascade) {
    if (!cascade) refuseDependents(tables);
    return [`DROP TABLE ${quoteNames(tables.map(({ name }) => name))}${cascade ? ' CASCADE' : ''}`];
  },

  truncateTable({ name }) {
    return [`TRUNCATE TABLE ${quoteName(name)} RESTART IDENTITY`];
  },

  createView({ name, columns, query, note, checkOption }, replaced, context) {
    const steps = [
      `CREATE VIEW ${quoteName(name)} ${columns ? `(${quoteNames(columns)}) ` : ''}AS ${query}${checkOption ? ` WITH ${checkOption} CHECK OPTION` : ''}`,
      ...(note ? [`COMMENT ON VIEW ${quoteName(name)} IS ${quoteText(note)}`] : []),
    ];
    if (!replaced) return steps;
    // A view with grants or triggers is replaced in place, which keeps them, but needs the old columns to stay.
    if (replaced.definition === undefined) return steps.with(0, steps[0]!.replace('CREATE', 'CREATE OR REPLACE'));
    return withoutViews([replaced], [`DROP VIEW ${quoteName(replaced.name)}`, ...steps], context);
  },

  renameTables(renames, context) {
    const replaced = renames
      .map(({ table }) => table)
      .filter((table) => renames.some((other) => other.table !== table && other.to === table.name));
    const views = dependentViews(replaced, context.schema);
    const stuck = views.find((view) => view.definition === undefined || renames.some(({ table }) => table === view));
    if (stuck)
      throw unsupported(
        `Swapping a table under the view "${stuck.name}"`,
        'postgres',
        'Drop the view first, and create it again.',
      );
    return withoutViews(replaced, renames.map(renameStep), context);
  },
};

/**
 * PostgreSQL refuses to alter what a view reads, so the views are dropped before `steps` and recreated after, unless
 * that would lose something.
 */
function withoutViews(tables: readonly Table[], steps: DdlStep[], { schema }: PlanContext): DdlStep[] {
  const views = dependentViews(tables, schema);
  if (views.length === 0 || views.some(({ definition }) => definition === undefined)) return steps;
  return [
    `DROP VIEW ${quoteNames(views.map(({ name }) => name))}`,
    ...steps,
    ...views.flatMap(({ definition, attachments = [] }) => [definition!, ...attachments.map(({ sql }) => sql)]),
  ];
}
