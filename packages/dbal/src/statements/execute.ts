import type { CompiledStatement } from '@unstale/sql';
import type { Session } from '../connections/session.js';
import type { StatementTags } from '../results/statement-tags.js';
import type { Outcome } from './outcome.js';
import { type Runnable, runCommands, send } from './run-commands.js';
import { guardSession } from './session-state.js';
import { isPlainRead } from './statement.js';

/** Runs a compiled statement, and records on the session what it may change: without `tags`, its whole tables. */
export async function execute(
  session: Session,
  statement: Runnable,
  values: readonly unknown[],
  tags?: StatementTags,
): Promise<Outcome> {
  const { compiled } = statement;
  const { dataSource, connection } = session;
  // The fast path calls `send` for the same statements, so it cannot miss a rule that is added below this line.
  if (isPlainRead(compiled)) return send(connection, statement, values);
  if (compiled.kind !== 'select' && compiled.kind !== 'other') dataSource.checkWritable();
  if (!dataSource.traits.inProcess && compiled.writes.length > 0) await session.checkAlive();
  if (compiled.kind === 'other') checkCommand(session, compiled);
  if (tags?.write && session.changes.tracksRows) return tags.write.run(session, statement, values, tags.onWidening);
  session.changes.add(compiled.writes);
  return runCommands(session, statement, values);
}

/** For a MySQL command such as SET or CALL. A procedure may change any table, and the schema too. */
function checkCommand(session: Session, { sql, writes }: CompiledStatement): void {
  guardSession(session, sql, false);
  if (writes === 'all') session.changes.addSchema();
}
