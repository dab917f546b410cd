import { didYouMean, UnstaleError } from '@unstale/core';
import { withEngineCollation } from '../collation/engine-collation.js';
import { compileDdl, tablesOfDdl } from '../ddl/compile-ddl.js';
import { showAsQuery } from '../ddl/show.js';
import { DIALECTS } from '../dialects/index.js';
import { unsupported } from '../errors.js';
import { applyMapping } from '../mapping/index.js';
import { parseShow } from '../parse/ddl/show.js';
import { Parser } from '../parse/parser.js';
import { parseOnlyStatement } from '../parse/statement.js';
import type { DataStatement, Statement } from '../syntax/index.js';
import { isQuery } from '../syntax/walk.js';
import { Bindings } from './bindings.js';
import { type CompiledStatement, COMPILER_VERSION, type ParameterKind } from './compiled-statement.js';
import type { CompileOptions } from './options.js';
import { readReach, writeReach } from './reach.js';
import { isRepeatable, type Survey, survey } from './survey.js';
import { mayTakeTimeAsDate } from './time-as-date.js';

const DATA_KINDS = new Set(['select', 'compound', 'insert', 'update', 'delete']);

const EXPLAIN = {
  mysql: 'EXPLAIN ',
  postgres: 'EXPLAIN ',
  sqlite: 'EXPLAIN QUERY PLAN ',
  oracle: undefined,
  mssql: undefined,
};

/** Translates one statement in MySQL's syntax for an engine, or throws an error that says why it cannot. */
export function compile(sql: string, options: CompileOptions): CompiledStatement {
  checkDialect(options?.dialect);
  const parser = new Parser(sql);
  const statement = parseOnlyStatement(parser);
  if (isData(statement)) return compileData(statement, parser.parameterNames, options);
  const shown = statement.kind === 'command' ? showAsQuery(sql, options) : undefined;
  if (shown) return { ...compile(shown, { ...options, mapping: undefined }), tables: tablesOf(sql), repeatable: false };
  if (statement.kind !== 'explain') return compileDdl(statement, options, sql);
  const explained = compileData(statement.statement, parser.parameterNames, options);
  const prefix = EXPLAIN[options.dialect];
  if (prefix === undefined) throw unsupported('EXPLAIN', options.dialect);
  const command = explained.plan?.steps[0] ?? explained;
  return {
    ...explained,
    kind: 'select',
    sql: prefix + command.sql,
    bindings: command.bindings,
    parts: command.parts?.map((part, at) => (at === 0 ? prefix + part : part)),
    columns: undefined,
    plan: undefined,
    writes: [],
    repeatable: false,
  };
}

/** The tables and views that a statement names, as written. It needs no dialect and no schema. */
export function tablesOf(sql: string): string[] {
  const parsed = parseOnlyStatement(new Parser(sql));
  const statement = parsed.kind === 'explain' ? parsed.statement : parsed;
  const described = statement.kind === 'command' ? parseShow(sql)?.table : undefined;
  if (described) return [described.name];
  return isData(statement) ? namesOf(survey(statement)) : tablesOfDdl(statement);
}

function isData(statement: Statement): statement is DataStatement {
  return DATA_KINDS.has(statement.kind);
}

function namesOf({ tables }: Survey): string[] {
  return [...new Set(tables.map(({ name }) => name))];
}

export function compileData(
  written: DataStatement,
  names: readonly (string | undefined)[],
  options: CompileOptions,
): CompiledStatement {
  const { dialect, mapping, schema } = options;
  const asWritten = survey(written);
  const statement = mapping ? applyMapping(written, mapping, schema) : written;
  const found = statement === written ? asWritten : survey(statement);
  const parameters = names.map((name, index) => ({ name, list: !asWritten.scalarParameters.has(index) }));
  const kinds = parameters.map(({ name, list }, index) => kindFor(options, index, name, list));
  const translation = DIALECTS.get(dialect)!.translate(statement, {
    dialect,
    schema: schema && options.collation === 'engine' && dialect !== 'mysql' ? withEngineCollation(schema) : schema,
    mapping,
    strict: options.strict,
    keepsZeroIds: options.keepsZeroIds,
    kinds,
    bindings: new Bindings(dialect, names.length),
  });
  const { reads, repeatable, opaque } = readReach(found.tables, schema);
  const readsOnly = isQuery(statement);
  return {
    version: COMPILER_VERSION,
    dialect,
    kind: readsOnly ? 'select' : statement.kind,
    sql: translation.sql,
    bindings: translation.bindings,
    parts: translation.parts,
    columns: translation.columns,
    plan: translation.plan,
    unusedIndexes: translation.unusedIndexes,
    parameters,
    tables: namesOf(asWritten),
    reads,
    writes: found.callsUnknownFunction || opaque ? 'all' : readsOnly ? [] : writeReach(statement, schema),
    repeatable:
      readsOnly &&
      repeatable &&
      isRepeatable(found) &&
      !(dialect === 'mysql' ? mayTakeTimeAsDate(statement, found, schema, kinds) : translation.readsClock),
    locking: found.locking,
  };
}

function kindFor(
  { parameterKinds }: CompileOptions,
  index: number,
  name: string | undefined,
  list: boolean,
): ParameterKind | undefined {
  const key = name ?? index;
  const kind =
    parameterKinds && Object.hasOwn(parameterKinds, key)
      ? (parameterKinds as Record<string, ParameterKind>)[key]
      : undefined;
  if (list || !kind?.endsWith('[]')) return kind;
  throw new UnstaleError(
    'INVALID_PARAMETER',
    `Parameter ${name === undefined ? index + 1 : `:${name}`} is an array, which only IN (…) can take.`,
  );
}

function checkDialect(dialect: unknown): void {
  if (DIALECTS.has(dialect as never)) return;
  const hint = typeof dialect === 'string' ? didYouMean(dialect, DIALECTS.keys()) : '';
  throw new UnstaleError(
    'SQL_UNKNOWN_DIALECT',
    `compile needs a dialect: one of ${[...DIALECTS.keys()].join(', ')}.${hint}`,
  );
}
