import { type Cache, parseServerUrl, sqlClientConfig, UnstaleError } from '@unstale/core';
import { type FollowOptions, type ChangeSource, serverStreams, sqliteStreams } from '@unstale/follow';
import type { ConnectionOptions, DatabaseOptions } from '../api/options.js';
import { DATABASE_OPTIONS } from '../check-options.js';
import type { Connection } from '../connections/connection.js';
import type { DataSource } from '../connections/data-source.js';
import { DEFAULT_CONNECTION, type Router } from '../connections/router.js';
import { readSchema } from '../schema/index.js';
import { FollowedDatabase, type FollowSettings } from './followed-database.js';

/** Callers that wait for a connection share one timeout, which a long wait of ours would bring forward. */
const CONNECTION_WAIT_MS = 100;

const refuse = (message: string) => new UnstaleError('INVALID_CONFIGURATION', message);

/** Checks every connection's options before it starts to follow any. */
export function followConnections(
  options: DatabaseOptions,
  router: Router,
  resultCache: Cache<unknown> | undefined,
  shared: Pick<FollowSettings, 'stats' | 'events' | 'telemetry'>,
): Map<DataSource, FollowedDatabase> {
  const inherited = options.follow && { ...options.follow, url: undefined };
  const planned = [...router.dataSources.values()].flatMap((database) => {
    const isMain = database.name === DEFAULT_CONNECTION;
    const given = isMain ? options : options.connections![database.name]!;
    const own = typeof given === 'string' ? { url: given } : given;
    const follow = own.follow ?? inherited;
    if (!follow) return [];
    if (!resultCache) throw refuse('"follow" invalidates a cache, so pass "caches" and "resultCache" too.');
    const source = streamsOf(database, own, follow, isMain ? DATABASE_OPTIONS : `connection "${database.name}"`);
    return { ...shared, database, maxStaleness: follow.maxStaleness, source };
  });
  return new Map(planned.map((settings) => [settings.database, new FollowedDatabase(settings, resultCache!)]));
}

function streamsOf(
  dataSource: DataSource,
  options: ConnectionOptions,
  follow: FollowOptions,
  where: string,
): ChangeSource {
  const { url, driverOptions, onConnect = [] } = options;
  if (url === undefined)
    throw refuse(`A database with its own "driver" cannot be followed. Set follow: false in ${where}.`);
  const server = parseServerUrl(url, where);
  if (!server) {
    if (follow.url !== undefined)
      throw refuse(`SQLite is followed on its usual connection. Remove "url" from "follow" in ${where}.`);
    return { server: '', openStream: sqliteStreams(dataVersionOf(dataSource)) };
  }
  return serverStreams(
    server.engine,
    follow,
    where,
  )({
    database: dataSource.driver.database,
    config: sqlClientConfig(server, driverOptions),
    onConnect,
    mayAlter: !dataSource.readOnly,
    readSchema: (query) => readSchema(dataSource.dialect, query),
  });
}

/** Each connection counts for itself, so a new one gives a new version. */
function dataVersionOf({ pool, clock }: DataSource): () => Promise<string | undefined> {
  const busy = new Error('The connection is in use');
  let last: Connection | undefined;
  let connections = 0;
  return async () => {
    let cancel: (() => void) | undefined;
    try {
      const connection = await pool.acquire((fail) => (cancel = clock.setTimer(() => fail(busy), CONNECTION_WAIT_MS)));
      if (connection !== last) [last, connections] = [connection, connections + 1];
      const rows = await connection.query('PRAGMA data_version').finally(() => pool.release(connection));
      return `${connections} ${Number(rows[0]!.data_version)}`;
    } catch (error) {
      if (error === busy) return undefined;
      throw error;
    } finally {
      cancel?.();
    }
  };
}
