import type { Context } from '../context.js';
import { withSchema } from '../schema-tracking/with-schema.js';
import type { Executor } from '../transactions/executor.js';
import { execute } from './execute.js';
import type { Outcome } from './outcome.js';
import type { StatementCall } from './statement-table.js';
import type { Statement } from './statement.js';

/** Compiles and runs a statement without reading the result cache. `earlier` is reused if the schema is still its own. */
export function runUncached(
  { statements, schemaMarkers }: Context,
  executor: Executor,
  call: StatementCall,
  earlier?: Statement,
): Promise<Outcome> {
  return executor.withSession(call.route, (session) =>
    withSchema(session, async (snapshot) => {
      const first = await statements.obtain(call, session.dataSource, snapshot, earlier);
      // A write flushes the tables that its triggers and foreign keys change too, so it needs the latest schema.
      const statement = first.readOnly
        ? first
        : await statements.obtain(call, session.dataSource, await schemaMarkers.latestSchema(session), first);
      return execute(session, statement, statement.accept(call.args.params)!);
    }),
  );
}
