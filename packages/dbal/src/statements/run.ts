import { isSchemaChange } from '@unstale/sql';
import type { ResultCacheOptions } from '../api/database.js';
import type { Snapshot } from '../connections/schema-watch.js';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { readThrough } from '../results/read-through.js';
import type { Scope } from '../transactions/scope.js';
import type { Arguments } from './arguments.js';
import { runDefinition } from './definitions.js';
import { execute } from './execute.js';
import type { Outcome } from './outcome.js';
import type { Statement } from './statement.js';
import { withSchema } from './with-schema.js';

export async function runStatement(
  context: Context,
  scope: Scope,
  sql: string,
  args: Arguments,
  caching?: ResultCacheOptions,
): Promise<Outcome> {
  const { statements, invalidator, resultStats } = context;
  const route = await statements.route(sql);
  if (!statements.variantsOf(sql) && isSchemaChange(sql)) return runDefinition(context, scope, route, sql, args);
  const obtain = (session: Session, snapshot: Snapshot) => statements.obtain(sql, args, route, session.link, snapshot);
  let statement: Statement | undefined;
  const run = (forCache: boolean) =>
    scope.use(route, (session) =>
      withSchema(session, async (snapshot) => {
        if (statement?.snapshot !== snapshot) statement = await obtain(session, snapshot);
        if (forCache || !statement.readOnly) {
          await invalidator.catchUp(session);
          const latest = await session.snapshot();
          if (latest !== snapshot) statement = await obtain(session, latest);
        }
        return execute(session, statement, statement.accept(args.params)!);
      }),
    );
  if (!caching) return run(false);

  if (!scope.inTransaction) statement = statements.find(sql, args, route.link.watch.presumed);
  const planned = (statement ??= await scope.use(route, (session) =>
    withSchema(session, (snapshot) => obtain(session, snapshot)),
  ));
  const { reads, repeatable } = planned.compiled;
  const outcome: Outcome =
    repeatable && !scope.inTransaction
      ? await readThrough(context, caching, {
          link: planned.link,
          key: planned.key,
          values: planned.accept(args.params)!,
          tables: reads,
          toObjects: planned.shape?.toObjects,
          run: () => run(true),
          isCurrent: () => statement === planned,
        })
      : { ...(await run(false)), cache: 'uncached' };
  resultStats.countRead(sql, planned.link.name, reads, outcome.cache!);
  return outcome;
}
