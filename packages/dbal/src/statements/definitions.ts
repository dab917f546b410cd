import type { CompiledStatement, Mapping } from '@unstale/sql';
import type { Route } from '../connections/router.js';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import type { NativeQuery } from '../drivers/driver.js';
import { runDdl, type Session as SchemaSession } from '../schema/index.js';
import type { Scope } from '../transactions/scope.js';
import { type Arguments, assignArguments } from './arguments.js';
import { execute } from './execute.js';
import { isDdl } from './native-text.js';
import type { Outcome } from './outcome.js';
import { leavesState } from './session-state.js';
import { shapeOf } from './statement.js';

/** DDL is planned against the schema of the moment, so it is never compiled ahead or cached. */
export async function runDefinition(
  { mapping }: Context,
  scope: Scope,
  route: Route,
  sql: string,
  args: Arguments,
): Promise<Outcome> {
  assignArguments(args, []);
  return scope.use(route, async (session) => {
    session.checkDdlAllowed();
    const affectedRows = await changeSchema(session, mapping, (host) => runDdl(host, sql));
    return { columns: [], rows: [], affectedRows };
  });
}

/** Hands the session to work that may change anything. */
export function changeSchema<Result>(
  session: Session,
  mapping: Mapping | undefined,
  work: (host: SchemaSession) => Promise<Result>,
): Promise<Result> {
  const { link, connection, depth } = session;
  link.checkWritable();
  // The work opens its own transaction, so a plan needs none.
  const run = ({ plan, ...rest }: CompiledStatement) => {
    const compiled = { ...rest, plan: plan && { ...plan, atomic: false } };
    return execute(session, { compiled, shape: shapeOf(compiled), reuse: false }, []);
  };
  const query: NativeQuery = async (sql, values) => {
    if (isDdl(sql)) session.checkDdlAllowed();
    session.spent ||= leavesState(sql, link.dialect);
    return connection.query(sql, values);
  };
  const readSchema = async () => (await link.watch.readSchema(connection)) ?? { tables: [] };
  return session.changingSchema(() =>
    work({ dialect: link.dialect, mapping, query, inTransaction: depth > 0, readSchema, run }),
  );
}
