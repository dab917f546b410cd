import { type MaybePromise, UnstaleError } from '@unstale/core';
import { bindText, bindValues, runPlan } from '@unstale/sql';
import type { Connection } from '../connections/connection.js';
import type { Session } from '../connections/session.js';
import type { DriverResult } from '../drivers/driver.js';
import { TRAITS } from '../engine-traits.js';
import { convertByDeclaredTypes } from '../rows/row-converter.js';
import type { Outcome } from './outcome.js';
import type { Statement } from './statement.js';

/** What running needs of a `Statement`. A script's statements, which run once, have only this. */
export type Runnable = Pick<Statement, 'compiled' | 'converter' | 'reuse'> &
  Partial<Pick<Statement, 'snapshot' | 'guarded'>>;

/** What sends a command: the connection, or something in front of it. */
export type Sender = Pick<Connection, 'run'>;

/** Sends a statement's one command, or follows its plan. */
export function runCommands(
  session: Session,
  statement: Runnable,
  values: readonly unknown[],
  sender: Sender = session.connection,
): MaybePromise<Outcome> {
  const { plan } = statement.compiled;
  if (!plan) return send(session.connection, statement, values, sender);
  session.connection.prepareFor(statement.snapshot);
  const work = () => followPlan(sender, statement, values);
  return plan.atomic ? session.atomically(work) : work();
}

/** Sends a statement that needs no plan. The result is synchronous if the driver is. */
export function send(
  connection: Connection,
  statement: Runnable,
  values: readonly unknown[],
  sender: Sender = connection,
): MaybePromise<Outcome> {
  const { compiled, snapshot, reuse } = statement;
  const { dialect } = compiled;
  connection.prepareFor(snapshot);
  // In a transaction the guard's failure could not be retried.
  const command = statement.guarded && !connection.raw.inTransaction ? statement.guarded : compiled;
  const result = sender.run(bindText(dialect, command, values), bindValues(dialect, compiled, values), reuse);
  return result instanceof Promise ? result.then((raw) => finish(statement, raw)) : finish(statement, result);
}

/** Converts the driver's values to those that MariaDB would give. */
export function finish({ converter, compiled }: Runnable, result: DriverResult): Outcome {
  if (converter) {
    const { columns, toObjects } = converter;
    if (result.columns.length === columns.length) return { columns, rows: converter.convert(result.rows), toObjects };
    throw new UnstaleError('SCHEMA_CHANGED', 'The columns of a table changed meanwhile. Run the statement again.');
  }
  const { dynamicTypes, repeatsInsertId } = TRAITS[compiled.dialect];
  if (result.columns.length > 0) return dynamicTypes ? convertByDeclaredTypes(result) : result;
  return repeatsInsertId ? { ...result, insertId: 0 } : result;
}

async function followPlan(sender: Sender, statement: Runnable, values: readonly unknown[]): Promise<Outcome> {
  const { compiled, converter, reuse } = statement;
  const plan = runPlan(compiled, values);
  let step = plan.next();
  while (!step.done) {
    const { rows, affectedRows = 0 } = await sender.run(step.value.sql, step.value.values, reuse);
    step = plan.next({ rows, changes: affectedRows });
  }
  const { affectedRows, insertId, rows = [] } = step.value;
  return { columns: converter?.columns ?? [], rows: converter?.convert(rows) ?? [], affectedRows, insertId };
}
