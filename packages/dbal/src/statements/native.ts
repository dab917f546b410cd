import { checkFields, describeValue, rules } from '@unstale/core';
import { tableReadTags } from '@unstale/invalidation';
import type { NativeOptions, ResultCacheOptions } from '../api/database.js';
import type { Route, Router } from '../connections/router.js';
import type { Session } from '../connections/session.js';
import type { Context } from '../context.js';
import { digest } from '../digest.js';
import { invalidArgument, invalidParameter } from '../errors.js';
import { mentionsOpaqueView, tablesRead, tablesWritten } from '../results/affected-tables.js';
import { dependOnTables, isTracked } from '../results/dependencies.js';
import { CACHE_RULE, type LoadedRows, readCacheOption, readThrough } from '../results/read-through.js';
import { convertByDeclaredTypes } from '../rows/row-converter.js';
import type { Executor } from '../transactions/executor.js';
import { effectsOf, isDdl, type NativeEffects } from './native-text.js';
import { nativeValues } from './native-values.js';
import type { Outcome } from './outcome.js';
import { guardSession } from './session-state.js';

const FIELDS = { reads: rules.texts, writes: rules.texts, connection: rules.text, cache: CACHE_RULE };

interface NativeCall {
  readonly sql: string;
  readonly params: readonly unknown[];
  readonly route: Route;
  readonly effects: NativeEffects;
  /** The caller has said which tables it reads or writes. */
  readonly declaresTables: boolean;
}

/** Runs the engine's own SQL, untranslated. */
export async function runNative(
  context: Context,
  executor: Executor,
  sql: string,
  params: unknown,
  options: NativeOptions,
): Promise<Outcome> {
  if (typeof sql !== 'string') throw invalidArgument(`Pass the SQL as a string, got ${describeValue(sql)}.`);
  if (!Array.isArray(params))
    throw invalidParameter(`db.native() takes an array of values, got ${describeValue(params)}.`);
  checkFields(options, FIELDS, 'the options of db.native()', 'INVALID_ARGUMENT');
  const { router } = context;
  const { reads, writes } = options;
  const caching = readCacheOption(context, options.cache);
  if (caching && !reads) throw invalidArgument('To cache native SQL, name the tables that it reads: { reads: [...] }.');
  const route = nativeRoute(router, options);
  const call = { sql, params, route, effects: effectsOf(sql, reads, writes), declaresTables: Boolean(reads ?? writes) };
  return caching
    ? runNativeCached(context, executor, call, reads!, caching)
    : runNativeUncached(context, executor, call, reads);
}

function runNativeUncached(
  context: Context,
  executor: Executor,
  call: NativeCall,
  reads: readonly string[] | undefined,
): Promise<Outcome> {
  const tracked = call.effects.mayBeQuery && isTracked(context);
  return executor.withSession(call.route, async (session) => {
    if (tracked) await dependOnTables(context, executor, session.dataSource, reads ? [] : 'any');
    if (tracked && reads) {
      const { schema } = await context.schemaMarkers.latestSchema(session);
      await dependOnTables(context, executor, session.dataSource, tablesRead(reads, schema, context.mapping) ?? 'any');
    }
    return sendNative(context, session, call);
  });
}

export function nativeRoute(router: Router, { connection, reads = [], writes = [] }: NativeOptions): Route {
  return connection ? router.named(connection) : router.route([...reads, ...writes]);
}

async function runNativeCached(
  context: Context,
  executor: Executor,
  call: NativeCall,
  reads: readonly string[],
  caching: ResultCacheOptions,
): Promise<Outcome> {
  const { mapping, schemaMarkers, resultStats } = context;
  const { sql, params, route, effects } = call;
  const { dataSource } = route;
  const keyed =
    dataSource.schemaTracker.lastKnown ??
    (await executor.inspectSchema(route, (session) => schemaMarkers.latestSchema(session)));
  const tables = tablesRead(reads, keyed.schema, mapping);
  const values = nativeValues(dataSource.dialect, params);
  const load = async (session: Session): Promise<LoadedRows> => {
    const storable = (await schemaMarkers.latestSchema(session)) === keyed;
    return { outcome: await sendNative(context, session, call), storable };
  };
  const outcome: Outcome =
    tables && effects.repeatable && !executor.inTransaction
      ? await readThrough(context, caching, {
          dataSource,
          key: digest(JSON.stringify([sql, keyed.fingerprint, tables])),
          values,
          tables,
          tags: tableReadTags(dataSource.tag, tables),
          load: () => executor.withSession(route, load),
        })
      : { ...(await runNativeUncached(context, executor, call, reads)), cache: 'uncached' };
  resultStats.countRead(sql, dataSource.name, tables ?? [], outcome.cache!);
  return outcome;
}

async function sendNative(
  { mapping, invalidator, schemaMarkers }: Context,
  session: Session,
  { sql, params, effects, declaresTables }: NativeCall,
): Promise<Outcome> {
  const { dialect, traits } = session.dataSource;
  const values = nativeValues(dialect, params);
  if (isDdl(sql)) session.checkDdlAllowed();
  guardSession(session, sql, true);
  // It may switch to another role.
  session.keyPrivileges = undefined;
  if (effects.writes.length > 0) await session.checkAlive();
  if (effects.writes === 'all' || invalidator.caches.size === 0) session.changes.add(effects.writes);
  else if (effects.writes.length > 0) {
    const { schema } = await schemaMarkers.latestSchema(session);
    session.changes.add(tablesWritten(effects.writes, schema, mapping));
  } else if (!declaresTables && mentionsOpaqueView(sql, (await session.snapshot()).schema)) {
    session.changes.add('all');
  }
  const run = async () => session.connection.run(sql, values);
  const result = await (effects.mayChangeSchema ? session.changingSchema(run) : run());
  return traits.dynamicTypes ? convertByDeclaredTypes(result) : result;
}
