import type { Context } from '../context.js';
import { dependOnStatement, isTracked } from '../results/dependencies.js';
import { tagsOf } from '../results/statement-tags.js';
import { withSchema } from '../schema-tracking/with-schema.js';
import type { Executor } from '../transactions/executor.js';
import { execute } from './execute.js';
import type { Outcome } from './outcome.js';
import type { StatementCall } from './statement-table.js';
import type { Statement } from './statement.js';

/** Compiles and runs a statement without reading the result cache. `earlier` is reused if the schema is still its own. */
export function runUncached(
  context: Context,
  executor: Executor,
  call: StatementCall,
  earlier?: Statement,
): Promise<Outcome> {
  const { statements, schemaMarkers } = context;
  const tracked = isTracked(context);
  return executor.withSession(call.route, (session) =>
    withSchema(session, async (snapshot) => {
      const first = await statements.obtain(call, session.dataSource, snapshot, earlier);
      // The tokens come before the schema check, so that DDL which the check does not see invalidates the loader's value.
      if (tracked) await dependOnStatement(context, executor, first, call);
      // The tables behind triggers, foreign keys and views decide the tags, so those need the latest schema.
      const statement =
        first.readOnly && !tracked
          ? first
          : await statements.obtain(call, session.dataSource, await schemaMarkers.latestSchema(session), first);
      if (tracked && statement !== first) await dependOnStatement(context, executor, statement, call);
      const tags = !statement.readOnly && context.invalidator.caches.size > 0 ? tagsOf(context, statement) : undefined;
      const values = statement.accept(call.args.params)!;
      return call.execute ? call.execute(session, statement, values) : execute(session, statement, values, tags);
    }),
  );
}
