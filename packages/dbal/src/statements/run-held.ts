import type { MaybePromise } from '@unstale/core';
import type { Parameters } from '../api/values.js';
import type { Connection } from '../connections/connection.js';
import type { Context } from '../context.js';
import { hasCode } from '../errors.js';
import type { Scope } from '../transactions/scope.js';
import { copyParameters, readArguments } from './arguments.js';
import { send } from './execute.js';
import type { Outcome } from './outcome.js';
import { runStatement } from './run.js';
import type { Statement } from './statement.js';
import { suggestsOldSchema } from './with-schema.js';

/**
 * The short way for a read that is compiled already, outside a transaction, when a connection is idle and the schema
 * is known to be current. It has no rules of its own: `undefined` sends the statement the full way, and so does any
 * failure that the full way could recover from.
 */
export function runHeld(
  context: Context,
  scope: Scope,
  sql: string,
  params: unknown,
): MaybePromise<Outcome> | undefined {
  const variants = context.statements.variantsOf(sql);
  if (!variants || scope.inTransaction || context.activity.closed) return undefined;
  for (const statement of variants) {
    const values = statement.accept(params);
    if (!values) continue;
    const { watch, pool } = statement.link;
    if (!statement.readOnly || statement.compiled.plan) return undefined;
    if (statement.snapshot !== watch.current) return undefined;
    const connection = pool.takeIdle();
    if (!connection) return undefined;
    if (!watch.confirm(connection)) return void pool.release(connection);
    context.statements.hits++;
    let outcome;
    try {
      outcome = send(connection, statement, values);
    } catch (error) {
      pool.release(connection);
      if (isRecoverable(error, statement)) return undefined;
      throw error;
    }
    if (outcome instanceof Promise) return awaitHeld(context, scope, sql, params, statement, connection, outcome);
    pool.release(connection);
    return outcome;
  }
  return undefined;
}

async function awaitHeld(
  context: Context,
  scope: Scope,
  sql: string,
  params: unknown,
  statement: Statement,
  connection: Connection,
  outcome: Promise<Outcome>,
): Promise<Outcome> {
  // The caller may change its own values before the answer comes.
  const kept = copyParameters(params as Parameters);
  try {
    return await outcome;
  } catch (error) {
    if (!isRecoverable(error, statement)) throw error;
  } finally {
    statement.link.pool.release(connection);
  }
  return scope.admit(() => runStatement(context, scope, sql, readArguments(kept)));
}

function isRecoverable(error: unknown, { link }: Statement): boolean {
  return hasCode(error, 'CONNECTION_LOST') || suggestsOldSchema(error, link);
}
