import { COMPILER_VERSION, type CompiledStatement } from '../compile/compiled-statement.js';
import type { CompileOptions } from '../compile/options.js';
import { survey } from '../compile/survey.js';
import { invalid } from '../errors.js';
import { applyMappingToDdl } from '../mapping/ddl.js';
import { Parser } from '../parse/parser.js';
import { parseOnlyStatement } from '../parse/statement.js';
import { DdlPrinter } from '../print/ddl-printer.js';
import type { DdlStatement } from '../syntax/ddl.js';
import type { TableReference } from '../syntax/index.js';
import { checkCommand, isReadOnlyCommand } from './commands.js';
import { namedTables, queryOf } from './named-tables.js';
import { planDdl } from './plan-ddl.js';
import type { DdlPlan, PlanContext } from './plan/plan.js';

const SCHEMA_CHANGE = /^(CREATE|ALTER|DROP|RENAME|TRUNCATE)\b/;

/** Whether a statement is DDL, which is planned against the current schema each time that it runs. */
export function isSchemaChange(sql: string): boolean {
  return SCHEMA_CHANGE.test(new Parser(sql).token.key);
}

/** The tables and views that a DDL statement names, before mapping. */
export function tablesOfDdl(statement: DdlStatement): string[] {
  return [...new Set(referencesOfDdl(statement).map(({ name }) => name))];
}

export function referencesOfDdl(statement: DdlStatement): TableReference[] {
  const query = queryOf(statement);
  return [...namedTables(statement), ...(query ? survey(query).tables : [])];
}

/** Parses a statement for which `isSchemaChange` is true. */
export function parseSchemaChange(sql: string): DdlStatement {
  const parser = new Parser(sql);
  const statement = parseOnlyStatement(parser) as DdlStatement;
  if (parser.parameterNames.length > 0) throw noParameters();
  return statement;
}

/**
 * Applies the mapping to a DDL statement and plans it. MySQL gets `sql` unchanged if the mapping renames nothing in it.
 */
export function planStatement(written: DdlStatement, sql: string | undefined, context: PlanContext): DdlPlan {
  const statement = applyMappingToDdl(written, context.mapping, context.schema);
  if (statement.kind === 'command') checkCommand(statement.command, context.dialect);
  else if (context.dialect !== 'mysql') return planDdl(statement, context);
  else if (statement !== written || sql === undefined || 'trailingComma' in statement)
    return { steps: [new DdlPrinter().definition(statement)] };
  return { steps: [sql!] };
}

export function compileDdl(statement: DdlStatement, options: CompileOptions, sql: string): CompiledStatement {
  const { dialect } = options;
  const changesSchema = isSchemaChange(sql);
  const parser = new Parser(sql);
  parseOnlyStatement(parser);
  if (changesSchema && parser.parameterNames.length > 0) throw noParameters();
  if (parser.parameterNames.some((name) => name !== undefined))
    throw invalid('This statement takes only ? as a placeholder.');
  const context = { ...options, foreignKeyChecks: true };
  let plan = planStatement(statement, sql, context);
  const steps = [...plan.steps];
  // A later stage needs the schema that the earlier ones leave, so it can be planned here only when no schema is used.
  while (plan.next && plan.next.kind !== 'insert' && !options.schema) {
    plan = planDdl(plan.next, context);
    steps.push(...plan.steps);
  }
  const texts = steps.filter((step) => typeof step === 'string');
  return {
    version: COMPILER_VERSION,
    dialect,
    kind: changesSchema ? 'ddl' : 'other',
    sql: texts.join(';\n'),
    bindings: parser.parameterNames.map((_, parameter) => ({ parameter })),
    parameters: parser.parameterNames.map(() => ({ list: false })),
    ...(dialect !== 'mysql' && { plan: { atomic: true, steps: texts.map((sql) => ({ sql, bindings: [] })) } }),
    tables: tablesOfDdl(statement),
    reads: [],
    writes: statement.kind === 'command' && isReadOnlyCommand(statement.command) ? [] : 'all',
    repeatable: false,
    locking: false,
  };
}

function noParameters() {
  return invalid('A definition cannot have placeholders. Write the values out, or create the table and then INSERT.');
}
