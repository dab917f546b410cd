import { type MaybePromise, UnstaleError } from '@unstale/core';
import { bindText, bindValues, type CompiledStatement, runPlan } from '@unstale/sql';
import type { Connection } from '../connections/connection.js';
import type { Session } from '../connections/session.js';
import type { DriverResult } from '../drivers/driver.js';
import { declaredResult } from '../rows/shape.js';
import type { Outcome } from './outcome.js';
import { guardSession } from './session-state.js';
import type { Statement } from './statement.js';

/** A statement's own parts, and those that a script's one-off statements have too. */
type Runnable = Pick<Statement, 'compiled' | 'shape' | 'reuse'> & Partial<Pick<Statement, 'snapshot' | 'guarded'>>;

export async function execute(session: Session, statement: Runnable, values: readonly unknown[]): Promise<Outcome> {
  const { compiled } = statement;
  const { link, connection } = session;
  if (compiled.kind !== 'select' && compiled.kind !== 'other') link.checkWritable();
  if (link.dialect !== 'sqlite' && compiled.writes.length > 0) await session.checkAlive();
  if (compiled.kind === 'other') noteCommand(session, compiled);
  session.changes.add(compiled.writes);
  if (!compiled.plan) return send(connection, statement, values);
  const work = () => followPlan(connection, statement, values);
  return compiled.plan.atomic ? session.atomically(work) : work();
}

/** One of MySQL's own commands. A procedure may do anything. */
function noteCommand(session: Session, { sql, writes }: CompiledStatement): void {
  guardSession(session, sql, false);
  if (writes === 'all') session.changes.addSchema();
}

/** For a statement that is a single command. */
export function send(connection: Connection, statement: Runnable, values: readonly unknown[]): MaybePromise<Outcome> {
  const { compiled, snapshot, reuse } = statement;
  const { dialect } = compiled;
  connection.prepareFor(snapshot);
  // In a transaction the guard's failure could not be retried.
  const command = statement.guarded && !connection.raw.inTransaction ? statement.guarded : compiled;
  const result = connection.run(bindText(dialect, command, values), bindValues(dialect, compiled, values), reuse);
  return result instanceof Promise ? result.then((raw) => finish(statement, raw)) : finish(statement, result);
}

function finish({ shape, compiled }: Runnable, result: DriverResult): Outcome {
  if (shape) {
    const { columns, toObjects } = shape;
    if (result.columns.length === columns.length) return { columns, rows: shape.convert(result.rows), toObjects };
    throw new UnstaleError('SCHEMA_CHANGED', 'The columns of a table changed meanwhile. Run the statement again.');
  }
  if (compiled.dialect !== 'sqlite') return result;
  // SQLite repeats the id of the connection's last insert, whatever the statement.
  return result.columns.length > 0 ? declaredResult(result) : { ...result, insertId: 0 };
}

async function followPlan(connection: Connection, statement: Runnable, values: readonly unknown[]): Promise<Outcome> {
  const { compiled, snapshot, shape, reuse } = statement;
  connection.prepareFor(snapshot);
  const plan = runPlan(compiled, values);
  let step = plan.next();
  while (!step.done) {
    const { rows, affectedRows = 0 } = await connection.run(step.value.sql, step.value.values, reuse);
    step = plan.next({ rows, changes: affectedRows });
  }
  const { affectedRows, insertId, rows = [] } = step.value;
  return { columns: shape?.columns ?? [], rows: shape?.convert(rows) ?? [], affectedRows, insertId };
}
