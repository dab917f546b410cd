import { UnstaleError } from '@unstale/core';
import { untypedEngineFor } from '../dialects/untyped/ddl-spellings.js';
import { unsupported } from '../errors.js';
import type { DdlStatement, ServerCommand } from '../syntax/ddl.js';
import { namedTables } from './named-tables.js';
import { POSTGRES_NAME_BYTES } from './plan/names.js';
import type { DdlEngine, DdlPlan, PlanContext } from './plan/plan.js';
import { planAlterTable, planCreateTable, planDropTables, planRenameTables, planTruncateTable } from './plan/tables.js';
import { planCreateView, planDropViews } from './plan/views.js';
import { postgresEngine } from './postgres/engine.js';
import { sqliteEngine } from './sqlite/engine.js';

const ENGINES: Partial<Record<string, DdlEngine>> = { sqlite: sqliteEngine, postgres: postgresEngine };

/** Plans a DDL statement, after mapping, for an engine other than MySQL. */
export function planDdl(statement: Exclude<DdlStatement, ServerCommand>, context: PlanContext): DdlPlan {
  const { dialect } = context;
  const foreign = namedTables(statement).find(({ database }) => database !== undefined);
  if (foreign) throw unsupported(`The database name in ${foreign.database}.${foreign.name}`, dialect, 'Leave it out.');
  if ('temporary' in statement && statement.temporary) {
    throw unsupported('A TEMPORARY table', dialect, 'Use a CTE, or an ordinary table that you drop afterwards.');
  }
  if (dialect === 'postgres') refuseLongNames(statement);
  const engine = ENGINES[dialect] ?? untypedEngineFor(statement, context);
  switch (statement.kind) {
    case 'createTable':
      return planCreateTable(statement, engine, context);
    case 'alterTable':
      return planAlterTable(statement, engine, context);
    case 'dropTables':
      return planDropTables(statement, engine, context);
    case 'renameTables':
      return planRenameTables(statement, engine, context);
    case 'truncateTable':
      return planTruncateTable(statement, engine, context);
    case 'createView':
      return planCreateView(statement, engine, context);
    case 'dropViews':
      return planDropViews(statement, context);
  }
}

/** PostgreSQL silently truncates long names, and later statements would then not find them. */
function refuseLongNames(statement: DdlStatement): void {
  const actions = statement.kind === 'alterTable' ? statement.actions : [];
  const long = [
    ...namedTables(statement),
    ...(statement.kind === 'createTable' ? statement.columns : []),
    ...actions.flatMap((action) =>
      'column' in action ? action.column : action.action === 'renameColumn' ? { name: action.to } : [],
    ),
  ].find(({ name }) => Buffer.byteLength(name) > POSTGRES_NAME_BYTES);
  if (!long) return;
  throw new UnstaleError(
    'SQL_NAME_TOO_LONG',
    `The name "${long.name}" is longer than PostgreSQL's ${POSTGRES_NAME_BYTES} bytes. Give it another in the mapping.`,
  );
}
