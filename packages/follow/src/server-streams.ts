import { type LibraryName, loadClient, parseServerUrl, sqlClientConfig, UnstaleError } from '@unstale/core';
import type { FollowOptions } from './api.js';
import { MysqlStream } from './mysql/stream.js';
import { PostgresStream } from './postgres/stream.js';
import { addressOf, type ServerTarget } from './server-target.js';
import type { ChangeSource } from './stream.js';

const LIBRARIES = { postgres: 'pg-logical-replication', mysql: '@vlasky/zongji' } satisfies Record<string, LibraryName>;

/**
 * Checks the options and loads the engine's library at once. The result gives the streams of one database, from the way
 * that the application connects to it.
 */
export function serverStreams(
  engine: keyof typeof LIBRARIES,
  { url, alterTables }: FollowOptions,
  where: string,
): (usual: ServerTarget) => ChangeSource {
  const name = LIBRARIES[engine];
  const server = url === undefined ? undefined : parseServerUrl(url, `"follow" in ${where}`);
  if (url !== undefined && server?.engine !== engine) {
    throw new UnstaleError('INVALID_CONFIGURATION', `The "url" of "follow" in ${where} must start with ${engine}://.`);
  }
  const own = server && sqlClientConfig(server);
  loadClient(name, '"follow"');
  return (usual) => {
    if (own?.database !== undefined && own.database !== usual.database) {
      const message = `The "url" of "follow" in ${where} must name the same database, "${usual.database}".`;
      throw new UnstaleError('INVALID_CONFIGURATION', message);
    }
    const target: ServerTarget = {
      ...usual,
      ...(own && { config: { ...own, database: usual.database }, onConnect: [] }),
      mayAlter: alterTables ?? usual.mayAlter,
    };
    const Stream = engine === 'postgres' ? PostgresStream : MysqlStream;
    return { server: addressOf(engine, usual.config), openStream: (listener) => new Stream(target, listener) };
  };
}
