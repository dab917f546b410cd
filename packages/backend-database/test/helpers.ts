import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { createCacheManager } from '@unstale/manager';
import Sqlite from 'better-sqlite3';
import { onTestFinished } from 'vitest';

export function tempDirectory() {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-file-'));
  onTestFinished(() => rmSync(directory, { recursive: true, force: true }));
  return { directory, file: join(directory, 'cache.sqlite') };
}

export function open(directory, { options, clock } = {}) {
  const caches = createCacheManager({ directory, clock, cacheConfigurations: { main: { options } } });
  const errors = [];
  caches.on('error', ({ error }) => errors.push(error.code));
  onTestFinished(() => caches.close());
  return { caches, cache: caches.getCache('main'), errors };
}

export function withSqlite(file, work) {
  const database = new Sqlite(file);
  try {
    return work(database);
  } finally {
    database.close();
  }
}

export const countRecords = (file) =>
  withSqlite(file, (db) => db.prepare('SELECT count(*) FROM records').pluck().get());
