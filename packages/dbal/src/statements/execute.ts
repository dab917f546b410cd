import { type MaybePromise, UnstaleError } from '@unstale/core';
import { bindText, bindValues, type CompiledStatement, runPlan } from '@unstale/sql';
import type { Connection } from '../connections/connection.js';
import type { Session } from '../connections/session.js';
import type { DriverResult } from '../drivers/driver.js';
import { TRAITS } from '../engine-traits.js';
import { convertByDeclaredTypes } from '../rows/row-converter.js';
import type { Outcome } from './outcome.js';
import { guardSession } from './session-state.js';
import { isPlainRead, type Statement } from './statement.js';

/** What running needs of a `Statement`. A script's statements, which run once, have only this. */
type Runnable = Pick<Statement, 'compiled' | 'converter' | 'reuse'> & Partial<Pick<Statement, 'snapshot' | 'guarded'>>;

/** Runs a compiled statement, and records on the session what it may change. */
export async function execute(session: Session, statement: Runnable, values: readonly unknown[]): Promise<Outcome> {
  const { compiled } = statement;
  const { dataSource, connection } = session;
  // The fast path calls `send` for the same statements, so it cannot miss a rule that is added below this line.
  if (isPlainRead(compiled)) return send(connection, statement, values);
  if (compiled.kind !== 'select' && compiled.kind !== 'other') dataSource.checkWritable();
  if (!dataSource.traits.inProcess && compiled.writes.length > 0) await session.checkAlive();
  if (compiled.kind === 'other') checkCommand(session, compiled);
  session.changes.add(compiled.writes);
  if (!compiled.plan) return send(connection, statement, values);
  const work = () => followPlan(connection, statement, values);
  return compiled.plan.atomic ? session.atomically(work) : work();
}

/** For a MySQL command such as SET or CALL. A procedure may change any table, and the schema too. */
function checkCommand(session: Session, { sql, writes }: CompiledStatement): void {
  guardSession(session, sql, false);
  if (writes === 'all') session.changes.addSchema();
}

/** Sends a statement that needs no plan. The result is synchronous if the driver is. */
export function send(connection: Connection, statement: Runnable, values: readonly unknown[]): MaybePromise<Outcome> {
  const { compiled, snapshot, reuse } = statement;
  const { dialect } = compiled;
  connection.prepareFor(snapshot);
  // In a transaction the guard's failure could not be retried.
  const command = statement.guarded && !connection.raw.inTransaction ? statement.guarded : compiled;
  const result = connection.run(bindText(dialect, command, values), bindValues(dialect, compiled, values), reuse);
  return result instanceof Promise ? result.then((raw) => finish(statement, raw)) : finish(statement, result);
}

function finish({ converter, compiled }: Runnable, result: DriverResult): Outcome {
  if (converter) {
    const { columns, toObjects } = converter;
    if (result.columns.length === columns.length) return { columns, rows: converter.convert(result.rows), toObjects };
    throw new UnstaleError('SCHEMA_CHANGED', 'The columns of a table changed meanwhile. Run the statement again.');
  }
  const { dynamicTypes, repeatsInsertId } = TRAITS[compiled.dialect];
  if (result.columns.length > 0) return dynamicTypes ? convertByDeclaredTypes(result) : result;
  return repeatsInsertId ? { ...result, insertId: 0 } : result;
}

async function followPlan(connection: Connection, statement: Runnable, values: readonly unknown[]): Promise<Outcome> {
  const { compiled, snapshot, converter, reuse } = statement;
  connection.prepareFor(snapshot);
  const plan = runPlan(compiled, values);
  let step = plan.next();
  while (!step.done) {
    const { rows, affectedRows = 0 } = await connection.run(step.value.sql, step.value.values, reuse);
    step = plan.next({ rows, changes: affectedRows });
  }
  const { affectedRows, insertId, rows = [] } = step.value;
  return { columns: converter?.columns ?? [], rows: converter?.convert(rows) ?? [], affectedRows, insertId };
}
