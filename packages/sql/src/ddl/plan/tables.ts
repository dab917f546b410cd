import { invalid, unsupported } from '../../errors.js';
import { sameName } from '../../mapping/names.js';
import { findTable } from '../../schema/lookup.js';
import type { Table } from '../../schema/schema.js';
import type {
  AlterAction,
  AlterTable,
  CreateTable,
  DropTables,
  RenameTables,
  TruncateTable,
} from '../../syntax/ddl.js';
import { extractRenames } from './column-renames.js';
import { referencesTo, stillReferenced } from './foreign-keys.js';
import { hasName, quoteName } from './names.js';
import {
  assumedTable,
  tableExists,
  unknownTable,
  type DdlEngine,
  type DdlPlan,
  type PlanContext,
  type Rename,
} from './plan.js';
import { selectedColumns } from './selected-columns.js';
import { TableChange } from './table-change.js';

const NOTHING: DdlPlan = { steps: [] };

export function planCreateTable(statement: CreateTable, engine: DdlEngine, context: PlanContext): DdlPlan {
  const { name } = statement.table;
  const existing = findTable(context.schema, name);
  if (existing && statement.optional) return NOTHING;
  if (existing && (!statement.orReplace || existing.kind === 'view')) throw tableExists(name);
  if (existing) return { steps: drop([existing], false, engine, context), next: statement };
  if (statement.like) return { steps: engine.copyTable(name, lookUp(statement.like.name, context), context) };

  const selected = statement.query && selectedColumns(statement, statement.query, context);
  const actions: AlterAction[] = [
    { action: 'setOptions', options: statement.options },
    ...(selected?.columns ?? statement.columns).map((column) => ({ action: 'addColumn', column }) as const),
    ...statement.constraints.map((constraint) => ({ action: 'addConstraint', constraint }) as const),
  ];
  const steps = engine.createTable(new TableChange(assumedTable(name), true, actions, context), context);
  if (context.schema) return { steps, next: selected?.insert };
  // Without a schema we cannot tell whether the table exists, so the engine decides.
  const tolerant = (step: string) => step.replace(/^CREATE (TABLE|(UNIQUE )?INDEX)/, '$& IF NOT EXISTS');
  return {
    steps: [
      ...(statement.orReplace ? [`DROP TABLE IF EXISTS ${quoteName(name)}`] : []),
      ...steps.map((step) => (statement.optional && typeof step === 'string' ? tolerant(step) : step)),
    ],
    next: selected?.insert,
  };
}

export function planAlterTable(statement: AlterTable, engine: DdlEngine, context: PlanContext): DdlPlan {
  if (statement.ignore)
    throw unsupported('ALTER IGNORE TABLE', context.dialect, 'Delete the duplicate rows, then leave IGNORE out.');
  if (statement.optional && context.schema && !findTable(context.schema, statement.table.name)) return NOTHING;
  const table = lookUp(statement.table.name, context);
  const known = context.schema !== undefined;
  const { renames, rest } = extractRenames(table, known, statement.actions);
  if (renames.length > 0) {
    return {
      steps: engine.renameColumns(table, renames),
      next: rest.length > 0 ? { ...statement, actions: rest } : undefined,
    };
  }
  const steps = engine.alterTable(new TableChange(table, known, rest, context), context);
  const to = rest.findLast((action) => action.action === 'renameTable')?.to;
  const moves = to && to.name !== statement.table.name;
  return {
    steps,
    next: moves ? { kind: 'renameTables', optional: false, renames: [{ from: statement.table, to }] } : undefined,
  };
}

export function planRenameTables(statement: RenameTables, engine: DdlEngine, context: PlanContext): DdlPlan {
  const tables = new Map((context.schema?.tables ?? []).map((table) => [table, table.name]));
  const called = (name: string) =>
    [...tables].find(([, current]) => current === name) ?? [...tables].find(([, current]) => sameName(current, name));
  const renames: Rename[] = [];
  for (const { from, to } of statement.renames) {
    const [table, current] = context.schema ? (called(from.name) ?? []) : [assumedTable(from.name), from.name];
    if (!table && statement.optional) continue;
    if (!table) throw unknownTable(from.name);
    const rival = context.schema && called(to.name)?.[0];
    if (rival && (rival !== table || current === to.name)) throw tableExists(to.name);
    // SQLite refuses a rename that only changes case, so that goes through a temporary name.
    const names = rival ? [current!, `${current}$`, to.name] : [current!, to.name];
    renames.push(...names.slice(1).map((name, at) => ({ table, from: names[at]!, to: name })));
    tables.set(table, to.name);
  }
  return { steps: renames.length > 0 ? engine.renameTables(renames, context) : [] };
}

export function planDropTables(statement: DropTables, engine: DdlEngine, context: PlanContext): DdlPlan {
  const { tables, optional, cascade } = statement;
  if (!context.schema)
    return { steps: tables.map(({ name }) => `DROP TABLE ${optional ? 'IF EXISTS ' : ''}${quoteName(name)}`) };
  const found = tables.filter(({ name }) => !optional || findTable(context.schema, name)?.kind === 'table');
  return { steps: drop([...new Set(found.map(({ name }) => lookUp(name, context)))], cascade, engine, context) };
}

export function planTruncateTable(statement: TruncateTable, engine: DdlEngine, context: PlanContext): DdlPlan {
  const table = lookUp(statement.table.name, context);
  const reference = referencesTo(context.schema, table.name).find((other) => !sameName(other.table, table.name));
  if (reference && context.foreignKeyChecks) throw stillReferenced(`the rows of "${table.name}"`, reference);
  return { steps: engine.truncateTable(table) };
}

function drop(tables: readonly Table[], cascade: boolean, engine: DdlEngine, context: PlanContext) {
  const names = tables.map(({ name }) => name);
  for (const name of context.foreignKeyChecks ? names : []) {
    const reference = referencesTo(context.schema, name).find(({ table }) => !hasName(names, table));
    if (reference) throw stillReferenced(`the table "${name}"`, reference);
  }
  return tables.length > 0 ? engine.dropTables(tables, cascade, context) : [];
}

function lookUp(name: string, { schema }: PlanContext): Table {
  const table = schema ? findTable(schema, name) : assumedTable(name);
  if (!table) throw unknownTable(name);
  if (table.kind === 'view') throw invalid(`"${name}" is a view, not a table.`);
  return table;
}
