import type { ResultCacheOptions } from '../api/database.js';
import type { Context } from '../context.js';
import { type CachedRead, type LoadedRows, readThrough } from '../results/read-through.js';
import { tagsOf } from '../results/statement-tags.js';
import { withSchema } from '../schema-tracking/with-schema.js';
import type { Executor } from '../transactions/executor.js';
import { execute } from './execute.js';
import type { Outcome } from './outcome.js';
import { runUncached } from './run-uncached.js';
import type { StatementCall } from './statement-table.js';
import type { Statement } from './statement.js';

/** Answers from the result cache, unless the statement is not repeatable or runs in a transaction. */
export async function runCached(
  context: Context,
  executor: Executor,
  call: StatementCall,
  caching: ResultCacheOptions,
): Promise<Outcome> {
  const statement = findCompiled(context, executor, call) ?? (await compile(context, executor, call));
  const { reads, repeatable } = statement.compiled;
  const outcome: Outcome =
    repeatable && !executor.inTransaction
      ? await readThrough(context, caching, cachedRead(context, executor, call, statement))
      : { ...(await runUncached(context, executor, call, statement)), cache: 'uncached' };
  context.resultStats.countRead(call.sql, statement.dataSource.name, reads, outcome.cache!);
  return outcome;
}

function cachedRead(context: Context, executor: Executor, call: StatementCall, statement: Statement): CachedRead {
  const values = statement.accept(call.args.params)!;
  const { read, onWidening } = tagsOf(context, statement);
  return {
    dataSource: statement.dataSource,
    key: statement.key,
    values,
    tables: read.tables,
    tags: read.for(values, onWidening),
    toObjects: statement.converter?.toObjects,
    load: () => load(context, executor, call, statement),
  };
}

/** A hit needs no connection and no schema check, because DDL flushes every cached result of its database. */
function findCompiled({ statements }: Context, executor: Executor, call: StatementCall): Statement | undefined {
  return executor.inTransaction ? undefined : statements.find(call, call.route.dataSource.schemaTracker.lastKnown);
}

function compile({ statements }: Context, executor: Executor, call: StatementCall): Promise<Statement> {
  return executor.withSession(call.route, (session) =>
    withSchema(session, (snapshot) => statements.obtain(call, session.dataSource, snapshot)),
  );
}

/** Runs on a miss. The key and the tags came from `keyed`, so rows that were read under another schema are not stored. */
function load(
  { statements, schemaMarkers }: Context,
  executor: Executor,
  call: StatementCall,
  keyed: Statement,
): Promise<LoadedRows> {
  return executor.withSession(call.route, (session) =>
    withSchema(session, async () => {
      const statement = await statements.obtain(
        call,
        session.dataSource,
        await schemaMarkers.latestSchema(session),
        keyed,
      );
      const outcome = await execute(session, statement, statement.accept(call.args.params)!);
      return { outcome, storable: statement === keyed };
    }),
  );
}
