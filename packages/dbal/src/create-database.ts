import { Emitter, systemClock } from '@unstale/core';
import { createDatabaseTelemetry } from '@unstale/telemetry';
import type { Database } from './api/database.js';
import type { DatabaseEvents } from './api/observation.js';
import type { DatabaseOptions } from './api/options.js';
import { checkOptions, DATABASE_OPTIONS } from './check-options.js';
import { Activity } from './connections/activity.js';
import { DataSource } from './connections/data-source.js';
import { DEFAULT_CONNECTION, Router } from './connections/router.js';
import { DatabaseFacade } from './facade/database.js';
import { followConnections } from './following/follow-connections.js';
import { Invalidator } from './results/invalidator.js';
import { ResultStats } from './results/result-stats.js';
import { SchemaMarkers } from './schema-tracking/schema-markers.js';
import { Compiler } from './statements/compiler.js';
import { StatementTable } from './statements/statement-table.js';
import { CallerTransactions } from './transactions/caller-transactions.js';

const STATEMENT_CACHE = 'dbal';
const DEFAULT_STATEMENTS = 1000;

/**
 * Creates a database client that runs MySQL's SQL on SQLite, PostgreSQL or MySQL, and can cache query results. The
 * options are checked at once, but no connection opens until the first statement, except for `follow`.
 * Call `close` when you are done.
 *
 * @throws `INVALID_CONFIGURATION` if an option is unknown or wrong.
 * @example
 * const db = createDatabase({ url: 'sqlite:site.db', caches, resultCache: 'queries' });
 * const rows = await db.query('SELECT * FROM pages WHERE pid = :pid', { pid: 3 }, { cache: true });
 */
export function createDatabase(options: DatabaseOptions): Database {
  checkOptions(options);
  const { caches, clock = systemClock, includeValues = false, statementCacheSize = DEFAULT_STATEMENTS } = options;
  const mapping = structuredClone(options.mapping);
  const events = createEvents();
  const router = createRouter(options);
  const statementCache = caches?.hasCache(STATEMENT_CACHE) ? caches.getCache(STATEMENT_CACHE) : undefined;
  const compiler = new Compiler(statementCache, mapping, events, clock);
  const resultStats = new ResultStats();
  const resultCache = options.resultCache === undefined ? undefined : caches!.getCache(options.resultCache);
  const resultCaches = new Set(resultCache ? [resultCache] : []);
  const schemaMarkers = new SchemaMarkers(resultCaches);
  return new DatabaseFacade({
    router,
    mapping,
    compiler,
    statements: new StatementTable(statementCacheSize, compiler, router),
    resultCache,
    invalidateBy: options.invalidateBy ?? 'row',
    invalidator: new Invalidator(resultCaches, schemaMarkers, resultStats, events),
    followed: followConnections(options, router, resultCache, {
      stats: resultStats,
      events,
      telemetry: options.telemetry,
    }),
    schemaMarkers,
    resultStats,
    activity: new Activity(),
    callerTransactions: new CallerTransactions(),
    events,
    telemetry: createDatabaseTelemetry({ telemetry: options.telemetry, includeValues }),
    includeValues,
    clock,
  });
}

export function createEvents(): Emitter<DatabaseEvents> {
  return new Emitter<DatabaseEvents>(['statement', 'compile', 'transaction', 'invalidation', 'unfollowed', 'error']);
}

function createRouter(options: DatabaseOptions): Router {
  const { connections = {}, tableConnections = {}, mapping = {}, readOnly, timeout, clock = systemClock } = options;
  const dataSources = new Map([
    [DEFAULT_CONNECTION, new DataSource(DEFAULT_CONNECTION, options, DATABASE_OPTIONS, clock)],
  ]);
  for (const [name, connection] of Object.entries(connections)) {
    const own = typeof connection === 'string' ? { url: connection } : connection;
    dataSources.set(name, new DataSource(name, { readOnly, timeout, ...own }, `connection "${name}"`, clock));
  }
  // A mapped table is routed alike under its logical and its real name, unless each name has its own route.
  const routes = Object.entries(tableConnections);
  const renamed = Object.entries(mapping).map(([logical, { table = logical }]) => [logical, table]);
  const aliases = routes.flatMap(([table, connection]) => {
    const names = renamed.find((pair) => pair.some((name) => name.toLowerCase() === table.toLowerCase())) ?? [];
    return names.map((name) => [name, connection] as const);
  });
  return new Router(dataSources, [...aliases, ...routes]);
}
