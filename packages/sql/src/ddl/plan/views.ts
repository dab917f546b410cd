import { isRepeatable, survey } from '../../compile/survey.js';
import { invalid } from '../../errors.js';
import { translateQuery } from '../../rewrite/index.js';
import { findTable } from '../../schema/lookup.js';
import type { CreateView, DropViews } from '../../syntax/ddl.js';
import { writeNote } from '../notes.js';
import { refuseDependents } from './dependents.js';
import { hasName, POSTGRES_NAME_BYTES, quoteName, quoteNames } from './names.js';
import { tableExists, unknownTable, type DdlEngine, type DdlPlan, type PlanContext } from './plan.js';

export function planCreateView(statement: CreateView, engine: DdlEngine, context: PlanContext): DdlPlan {
  const { dialect, schema } = context;
  const { name } = statement.view;
  const existing = findTable(schema, name);
  if (existing && statement.optional) return { steps: [] };
  if (existing && (statement.mode === 'create' || existing.kind === 'table')) throw tableExists(name);
  if (schema && !existing && statement.mode === 'alter') throw unknownTable(name, 'view');

  const {
    sql: query,
    columns: results,
    readsClock,
  } = translateQuery(statement.query, {
    dialect: dialect as 'sqlite' | 'postgres',
    schema,
  });
  // MariaDB, too, numbers the columns whose expression is too long to be a name.
  const columns =
    statement.columns ??
    results?.map(({ name }, at) => (Buffer.byteLength(name) > POSTGRES_NAME_BYTES ? `Name_exp_${at + 1}` : name));
  if (results && columns!.length !== results.length)
    throw invalid(`The view "${name}" must name as many columns as its query gives.`);
  const repeated = columns?.find((column, at) => hasName(columns.slice(0, at), column));
  if (repeated) throw invalid(`The view "${name}" has two columns called "${repeated}". Give one an alias.`);

  const types = results?.map(({ type }) => (type.kind === 'boolean' ? ({ kind: 'integer' } as const) : type));
  const note = writeNote({ columns: types, repeatable: isRepeatable(survey(statement.query)) && !readsClock });
  const steps = engine.createView(
    { name, columns, query, note, checkOption: statement.checkOption },
    existing,
    context,
  );
  return {
    steps: schema || statement.mode === 'create' ? steps : [`DROP VIEW IF EXISTS ${quoteName(name)}`, ...steps],
  };
}

export function planDropViews({ tables, optional, cascade }: DropViews, { dialect, schema }: PlanContext): DdlPlan {
  if (!schema)
    return { steps: tables.map(({ name }) => `DROP VIEW ${optional ? 'IF EXISTS ' : ''}${quoteName(name)}`) };
  const views = tables.flatMap(({ name }) => {
    const view = findTable(schema, name);
    if (view?.kind !== 'view' && !optional) throw unknownTable(name, 'view');
    return view?.kind === 'view' ? [view] : [];
  });
  const names = [...new Set(views.map(({ name }) => name))];
  if (dialect === 'sqlite' || names.length === 0) return { steps: names.map((name) => `DROP VIEW ${quoteName(name)}`) };
  if (!cascade) refuseDependents(views);
  return { steps: [`DROP VIEW ${quoteNames(names)}${cascade ? ' CASCADE' : ''}`] };
}
