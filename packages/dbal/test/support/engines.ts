import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createDatabase, type DatabaseOptions } from '@unstale/dbal';
import { createCacheManager, type CacheManagerOptions } from '@unstale/manager';
import { isInstalled, startMariaDb, startPostgres, type SqlServer } from '@unstale/testing';
import { afterAll, beforeAll, describe, onTestFinished } from 'vitest';

export interface Engine {
  readonly name: 'sqlite' | 'postgres' | 'mariadb';
  readonly server: () => SqlServer;
  /** Makes an empty database. */
  readonly newUrl: () => Promise<string>;
}

export function temporaryDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-dbal-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return directory;
}

export const temporaryFile = () => join(temporaryDirectory(), 'test.db');

/** Closed when the test ends. */
export function open(options: DatabaseOptions = {}) {
  const unsynced = options.url?.startsWith('sqlite:') && { onConnect: ['PRAGMA synchronous = OFF'] };
  const db = createDatabase({ ...(!options.driver && { url: 'sqlite::memory:' }), ...unsynced, ...options });
  onTestFinished(() => db.close());
  return db;
}

export function openCaches(options: CacheManagerOptions = {}) {
  const caches = createCacheManager({ cacheConfigurations: { queries: { backend: 'transientMemory' } }, ...options });
  onTestFinished(() => caches.close());
  return caches;
}

export function openCached(options: DatabaseOptions = {}) {
  return open({ caches: options.caches ?? openCaches(), resultCache: 'queries', ...options });
}

/** Runs `define` once for each engine, with one server for all its tests. */
export function onEachEngine(
  define: (engine: Engine) => void,
  names: Engine['name'][] = ['sqlite', 'postgres', 'mariadb'],
) {
  for (const name of names) {
    describe.runIf(name === 'sqlite' || isInstalled(name))(name, () => {
      let server: SqlServer;
      if (name !== 'sqlite') {
        beforeAll(async () => void (server = await (name === 'postgres' ? startPostgres() : startMariaDb())));
        afterAll(() => server?.stop());
      }
      const newUrl = async () => (name === 'sqlite' ? `sqlite:${temporaryFile()}` : server.createDatabase());
      define({ name, server: () => server, newUrl });
    });
  }
}

export const failure = (promise: Promise<unknown>): Promise<Error & Record<string, unknown>> =>
  promise.then(
    () => Promise.reject(new Error('It should have failed.')),
    (error) => error,
  );

export function gate() {
  let release!: () => void;
  const released = new Promise<void>((resolve) => (release = resolve));
  return { released, release };
}

export async function withPages(db: ReturnType<typeof open>) {
  await db.execute(`CREATE TABLE pages (
    uid INT NOT NULL AUTO_INCREMENT PRIMARY KEY, pid INT NOT NULL DEFAULT 0, title VARCHAR(100), UNIQUE KEY (title))`);
  await db.insert('pages', [
    { pid: 0, title: 'Home' },
    { pid: 1, title: 'How to?' },
    { pid: 1, title: 'News' },
  ]);
  return db;
}

export const column = (rows: object[]) => rows.map((row) => Object.values(row)[0]);
