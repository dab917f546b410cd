import type { MaybePromise } from '@unstale/core';
import type { Parameters } from '../api/values.js';
import type { Connection } from '../connections/connection.js';
import type { Context } from '../context.js';
import { mayRetryRead } from '../retry-rules.js';
import type { Executor } from '../transactions/executor.js';
import { copyParameters, readArguments } from './arguments.js';
import type { Outcome } from './outcome.js';
import { runStatement } from './run.js';
import { send } from './run-commands.js';
import type { Statement } from './statement.js';

/**
 * Runs a compiled SELECT on an idle connection, with no session and, on SQLite, no promise. Returns `undefined` to
 * fall back to `runStatement`.
 *
 * Each condition is defined by the part of the full path that it skips: `allowsFastRead` by the executor, `plainRead`
 * by `execute`, `checkNow` by the schema tracker and `mayRetryRead` by the retry rules. Add new ones there, not here.
 */
export function tryFastRead(
  context: Context,
  executor: Executor,
  sql: string,
  params: unknown,
): MaybePromise<Outcome> | undefined {
  const variants = context.statements.variantsOf(sql);
  if (!variants || !executor.allowsFastRead) return undefined;
  for (const statement of variants) {
    const values = statement.accept(params);
    if (!values) continue;
    const { schemaTracker, pool, traits } = statement.dataSource;
    if (!statement.plainRead || statement.snapshot !== schemaTracker.current) return undefined;
    const connection = pool.takeIdle();
    if (!connection) return undefined;
    if (!schemaTracker.checkNow(connection)) return void pool.release(connection);
    context.statements.hits++;
    let outcome;
    try {
      outcome = send(connection, statement, values);
    } catch (error) {
      pool.release(connection);
      if (mayRetryRead(error, traits)) return undefined;
      throw error;
    }
    if (outcome instanceof Promise) return awaitRows(context, executor, sql, params, statement, connection, outcome);
    pool.release(connection);
    return outcome;
  }
  return undefined;
}

async function awaitRows(
  context: Context,
  executor: Executor,
  sql: string,
  params: unknown,
  { dataSource }: Statement,
  connection: Connection,
  outcome: Promise<Outcome>,
): Promise<Outcome> {
  // A retry needs the values as they were, and the caller may change its own before the answer comes.
  const kept = copyParameters(params as Parameters);
  try {
    return await outcome;
  } catch (error) {
    if (!mayRetryRead(error, dataSource.traits)) throw error;
  } finally {
    dataSource.pool.release(connection);
  }
  return executor.runCall(() => runStatement(context, executor, sql, readArguments(kept)));
}
