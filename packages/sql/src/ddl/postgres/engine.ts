import { translateExpression } from '../../rewrite/index.js';
import type { Table } from '../../schema/schema.js';
import { writeNote } from '../notes.js';
import { isAutoIncrement } from '../plan/column-changes.js';
import { dependentViews, refuseDependents } from '../plan/dependents.js';
import { foreignKeyClause } from '../plan/foreign-keys.js';
import { indexNamer, usualIndexName } from '../plan/index-names.js';
import { columnsOf } from '../plan/key-changes.js';
import { freeName, hasName, quoteName, quoteNames } from '../plan/names.js';
import type { DdlEngine, DdlStep, PlanContext } from '../plan/plan.js';
import type { TableChange } from '../plan/table-change.js';
import { isTypeCheck, typeCheckName } from '../plan/type-check.js';
import { alterColumn, isRetyped } from './alter-column.js';
import { columnNote, columnText, commentOn, quoteText, typeCheck } from './columns.js';
import { createIndexes } from './indexes.js';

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
    return columns.all.some(isRetyped) ? withoutViews(table, steps, context) : steps;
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
    return withoutViews(replaced, [`DROP VIEW ${quoteName(replaced.name)}`, ...steps], context);
  },

  renameView({ name }, to) {
    return [`ALTER VIEW ${quoteName(name)} RENAME TO ${quoteName(to)}`];
  },
};

/** PostgreSQL will not change what a view reads, so the views are dropped and made again, if that loses nothing. */
function withoutViews(table: Table, steps: DdlStep[], { schema }: PlanContext): DdlStep[] {
  const views = dependentViews(table, schema);
  if (views.length === 0 || views.some(({ definition }) => definition === undefined)) return steps;
  return [
    `DROP VIEW ${quoteNames(views.map(({ name }) => name))}`,
    ...steps,
    ...views.flatMap(({ definition, attachments = [] }) => [definition!, ...attachments.map(({ sql }) => sql)]),
  ];
}

function outdatedChecks({ table, columns, droppedChecks }: TableChange): string[] {
  const redefined = columns.all.filter(({ definition }) => definition).map(({ name }) => name);
  return (table.checks ?? [])
    .filter(
      (check) =>
        isTypeCheck(check.name) && hasName(redefined, check.columns[0] ?? '') && !droppedChecks.includes(check.name),
    )
    .map(({ name }) => name);
}

function newConstraints(change: TableChange): string[] {
  const outdated = outdatedChecks(change);
  const taken = (change.table.checks ?? []).map(({ name }) => name).filter((name) => !outdated.includes(name));
  const check = (name: string, condition: string) => `CONSTRAINT ${quoteName(name)} CHECK (${condition})`;
  return [
    ...change.keys.added
      .filter(({ kind }) => kind === 'primary')
      .map((key) => `PRIMARY KEY (${quoteNames(columnsOf(key))})`),
    ...change.columns.all.flatMap(({ definition }) => {
      const condition = definition && typeCheck(definition);
      return condition ? check(freeName(typeCheckName(definition), taken), condition) : [];
    }),
    ...change.addedChecks.map(({ name, condition }) =>
      check(name, translateExpression(condition, { dialect: 'postgres', table: change.result, as: 'condition' })),
    ),
  ];
}

function finish(change: TableChange, { schema, foreignKeyChecks }: PlanContext): DdlStep[] {
  const { table, columns, options } = change;
  const name = quoteName(table.name);
  const nameFor = indexNamer(table.name, schema, change);
  const steps: DdlStep[] = change.keys.added.flatMap((key) => createIndexes(key, change, nameFor));
  for (const key of change.addedForeignKeys) {
    steps.push(
      foreignKeyChecks ? `ALTER TABLE ${name} ADD ${foreignKeyClause(key)}` : { table: table.name, postponed: key },
    );
  }
  for (const { definition, existing } of columns.all) {
    const note = definition && columnNote(definition);
    if (note && (existing || writeNote(note)))
      steps.push(commentOn(`COLUMN ${name}.${quoteName(definition.name)}`, note));
  }
  const reordered = change.known && (columns.moved || table.reordered);
  if (reordered || options.comment !== undefined || change.collation !== table.collation) {
    steps.push(
      tableComment({
        ...change.result,
        reordered,
        collation: change.collation,
        comment: options.comment ?? table.comment,
      }),
    );
  }
  const counter = columns.all.find(isAutoIncrement);
  if (counter && (options.autoIncrement !== undefined || (counter.existing && !counter.existing.autoIncrement))) {
    const sequence = `pg_get_serial_sequence(${quoteText(name)}, ${quoteText(counter.name)})`;
    steps.push(
      `SELECT setval(${sequence}, greatest(${options.autoIncrement ?? 1}, max(${quoteName(counter.name)}) + 1, 1), false) FROM ${name}`,
    );
  }
  return steps;
}

function tableComment({ name, columns, reordered, collation, comment }: Table): string {
  return commentOn(`TABLE ${quoteName(name)}`, {
    order: reordered ? columns.map(({ name }) => name) : undefined,
    collation,
    comment,
  });
}
