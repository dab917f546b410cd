import type { CompiledStatement, Mapping } from '@unstale/sql';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import type { NativeQuery } from '../drivers/driver.js';
import { runDdl, type DdlConnection } from '../schema/index.js';
import type { Executor } from '../transactions/executor.js';
import { assignArguments } from './arguments.js';
import { execute } from './execute.js';
import { isDdl } from './native-text.js';
import type { Outcome } from './outcome.js';
import { leavesState } from './session-state.js';
import type { StatementCall } from './statement-table.js';
import { converterOf } from './statement.js';

/** DDL is planned against the schema as it is when it runs, so it is never compiled ahead or cached. */
export async function runDefinition(
  { mapping }: Context,
  executor: Executor,
  { sql, args, route }: StatementCall,
): Promise<Outcome> {
  assignArguments(args, []);
  return executor.withSession(route, async (session) => {
    session.checkDdlAllowed();
    const affectedRows = await changeSchema(session, mapping, (connection) => runDdl(connection, sql));
    return { columns: [], rows: [], affectedRows };
  });
}

/** Runs DDL or a script. Afterwards the schema is read again, and all cached rows of the database are flushed. */
export function changeSchema<Result>(
  session: Session,
  mapping: Mapping | undefined,
  work: (connection: DdlConnection) => Promise<Result>,
): Promise<Result> {
  const { dataSource, connection, depth } = session;
  dataSource.checkWritable();
  // The work opens its own transaction, so a plan needs none.
  const run = ({ plan, ...rest }: CompiledStatement) => {
    const compiled = { ...rest, plan: plan && { ...plan, atomic: false } };
    return execute(session, { compiled, converter: converterOf(compiled), reuse: false }, []);
  };
  const query: NativeQuery = async (sql, values) => {
    if (isDdl(sql)) session.checkDdlAllowed();
    session.mustClose ||= leavesState(sql, dataSource.dialect);
    return connection.query(sql, values);
  };
  const readSchema = async () => (await dataSource.schemaTracker.readSchema(connection)) ?? { tables: [] };
  return session.changingSchema(() =>
    work({
      dialect: dataSource.dialect,
      traits: dataSource.traits,
      mapping,
      collation: dataSource.compileOptions.collation,
      query,
      inTransaction: depth > 0,
      readSchema,
      run,
    }),
  );
}
