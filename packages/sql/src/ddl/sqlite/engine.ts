import { unsupported } from '../../errors.js';
import type { Table } from '../../schema/schema.js';
import { isAutoIncrement } from '../plan/column-changes.js';
import { indexNamer, usualIndexName } from '../plan/index-names.js';
import { quoteName, quoteNames } from '../plan/names.js';
import { renameStep, type DdlEngine, type PlanContext } from '../plan/plan.js';
import type { TableChange } from '../plan/table-change.js';
import { columnText, noteComment, storedColumn } from './columns.js';
import { createIndexes } from './indexes.js';
import { needsRebuild } from './needs-rebuild.js';
import { rebuildTable } from './rebuild.js';
import { quoteText } from './schema-expression-printer.js';
import { parseStoredTable } from './stored-table.js';
import { changedTable, NO_TABLE, tableText } from './table-definition.js';
import { noteIn, tokenize, withoutComments } from './tokens.js';

export const sqliteEngine: DdlEngine = {
  createTable(change, context) {
    return [tableText(change.table.name, changedTable(NO_TABLE, change)), ...finish(change, context)];
  },

  copyTable(name, original, { schema }) {
    const stored = parseStoredTable(definitionOf(original, 'CREATE TABLE … LIKE'));
    const nameFor = indexNamer(name, schema);
    const indexes = original.keys.flatMap((key) =>
      original
        .attachments!.filter((index) => key.storedAs?.some(({ name }) => name === index.name))
        .map(({ sql }) => {
          const tokens = tokenize(sql);
          const note = noteIn(tokens) ?? noteComment({ key: key.name });
          const parts = sql.slice(tokens.find((token) => token.key === '(')!.start);
          return `CREATE ${tokens[1]!.key === 'UNIQUE' ? 'UNIQUE ' : ''}INDEX ${quoteName(nameFor(key.name))} ${note} ON ${quoteName(name)} ${parts}`;
        }),
    );
    return [
      tableText(name, { ...stored, constraints: stored.constraints.filter(({ kind }) => kind !== 'FOREIGN') }),
      ...indexes,
    ];
  },

  alterTable(change, context) {
    const { table, columns, keys } = change;
    if (needsRebuild(change)) {
      const after = changedTable(parseStoredTable(definitionOf(table, 'This ALTER TABLE')), change);
      return [...rebuildTable(after, change, context), ...finish(change, context)];
    }
    const alter = `ALTER TABLE ${quoteName(table.name)}`;
    const indexes = keys.dropped.flatMap((key) => key.storedAs ?? [{ name: usualIndexName(table.name, key.name) }]);
    return [
      ...indexes.map(({ name }) => `DROP INDEX ${quoteName(name)}`),
      ...columns.dropped.map(({ name }) => `${alter} DROP COLUMN ${quoteName(name)}`),
      ...columns.all.flatMap(({ definition }) =>
        definition ? `${alter} ADD COLUMN ${columnText(storedColumn(definition, change.result))}` : [],
      ),
      ...finish(change, context),
    ];
  },

  renameColumns(table, renames) {
    return renames.map(
      ([from, to]) => `ALTER TABLE ${quoteName(table.name)} RENAME COLUMN ${quoteName(from)} TO ${quoteName(to)}`,
    );
  },

  dropTables(tables) {
    return childrenFirst(tables).map(({ name }) => `DROP TABLE ${quoteName(name)}`);
  },

  truncateTable({ name, definition = '', attachments = [], triggers }) {
    // TRUNCATE fires no trigger in MySQL.
    const muted = attachments.filter((item) =>
      triggers.some((trigger) => trigger.name === item.name && trigger.events.includes('delete')),
    );
    return [
      ...muted.map((trigger) => `DROP TRIGGER ${quoteName(trigger.name)}`),
      `DELETE FROM ${quoteName(name)}`,
      ...muted.map(({ sql }) => sql),
      ...(/\bAUTOINCREMENT\s*[,)]/i.test(definition)
        ? [`DELETE FROM sqlite_sequence WHERE name = ${quoteText(name)}`]
        : []),
    ];
  },

  createView({ name, columns, query, note }, replaced) {
    const view = quoteName(name);
    return [
      ...(replaced ? [`DROP VIEW ${view}`] : []),
      `CREATE VIEW ${view} ${note && `/* ${note} */ `}${columns ? `(${quoteNames(columns)}) ` : ''}AS ${query}`,
    ];
  },

  renameTables(renames, { schema }) {
    const views = schema?.tables.filter(({ kind }) => kind === 'view') ?? [];
    const restored = views.flatMap((view) => {
      const { definition, attachments = [] } = view;
      const to = renames.findLast(({ table }) => table === view)?.to;
      if (to === undefined) return [definition!, ...attachments.map(({ sql }) => sql)];
      if (attachments.length > 0) throw unsupported('Renaming a view that has triggers', 'sqlite');
      return `CREATE VIEW ${quoteName(to)}${definition!.slice(withoutComments(tokenize(definition!))[2]!.end)}`;
    });
    return [
      ...views.map(({ name }) => `DROP VIEW ${quoteName(name)}`),
      ...renames.filter(({ table }) => table.kind === 'table').map(renameStep),
      ...restored,
    ];
  },
};

/** Foreign keys cannot be turned off inside a transaction, so child tables must be dropped before their parents. */
function childrenFirst(tables: readonly Table[]): readonly Table[] {
  const isParent = (table: Table) =>
    tables.some((other) => other !== table && other.foreignKeys.some((key) => key.referencedTable === table.name));
  const parents = tables.filter(isParent);
  return parents.length === tables.length
    ? tables
    : [...tables.filter((table) => !isParent(table)), ...childrenFirst(parents)];
}

function definitionOf({ definition }: Table, construct: string): string {
  if (definition === undefined)
    throw unsupported(`${construct}, without the table's definition,`, 'sqlite', 'Run it with db.execute().');
  if (/^CREATE VIRTUAL/i.test(definition)) throw unsupported(`${construct} on a virtual table`, 'sqlite');
  return definition;
}

function finish(change: TableChange, { schema }: PlanContext): string[] {
  const { table, columns, options } = change;
  const nameFor = indexNamer(table.name, schema, change);
  const steps = keysToBuild(change).flatMap((key) => createIndexes(key, change, nameFor));
  const counter = columns.all.find(isAutoIncrement);
  if (!counter || options.autoIncrement === undefined) return steps;
  if (!counter.definition && !/\bAUTOINCREMENT\b/i.test(table.definition!)) {
    throw unsupported(
      'AUTO_INCREMENT = n on a table made without AUTOINCREMENT',
      'sqlite',
      `MODIFY "${counter.name}" with AUTO_INCREMENT too.`,
    );
  }
  const last = `max(${options.autoIncrement} - 1, ifnull(max(${quoteName(counter.name)}), 0))`;
  return [
    ...steps,
    `DELETE FROM sqlite_sequence WHERE name = ${quoteText(table.name)}`,
    `INSERT INTO sqlite_sequence SELECT ${quoteText(table.name)}, ${last} FROM ${quoteName(table.name)}`,
  ];
}

/** The keys whose indexes must be created. The primary key is among them once another column becomes AUTO_INCREMENT. */
function keysToBuild({ keys, columns }: TableChange) {
  const recounted = columns.all.some(
    ({ existing, definition }) => definition?.autoIncrement && !existing?.autoIncrement,
  );
  return keys.all.filter(
    ({ kind, existing }) =>
      !existing || (recounted && kind === 'primary' && !existing.storedAs?.some((index) => !index.constraint)),
  );
}
