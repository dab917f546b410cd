import { isSchemaChange } from '@unstale/sql';
import type { ResultCacheOptions } from '../api/database.js';
import type { Context } from '../context.js';
import type { Executor } from '../transactions/executor.js';
import type { Arguments } from './arguments.js';
import { runDefinition } from './definitions.js';
import type { Outcome } from './outcome.js';
import { runCached } from './run-cached.js';
import { runUncached } from './run-uncached.js';

/** The full path, which can run any statement. It finds the statement's database, and picks one of three ways to run it. */
export async function runStatement(
  context: Context,
  executor: Executor,
  sql: string,
  args: Arguments,
  caching?: ResultCacheOptions,
): Promise<Outcome> {
  const { statements } = context;
  const call = { sql, args, route: await statements.route(sql) };
  // DDL is never kept compiled, so a text that the table holds cannot be DDL.
  if (!statements.variantsOf(sql) && isSchemaChange(sql)) return runDefinition(context, executor, call);
  return caching ? runCached(context, executor, call, caching) : runUncached(context, executor, call);
}
