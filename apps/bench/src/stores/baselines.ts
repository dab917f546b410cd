// The bare clients: no tags, no checks, and so the least that a cache could cost.
import { join } from 'node:path';
import { openSqlite } from './sqlite-file.js';
import { LIFETIME_MILLISECONDS, LIFETIME_SECONDS, MEMORY_BYTES, type OpenStore } from './store.js';

const parse = (text: string | null | undefined): unknown => (text == null ? undefined : JSON.parse(text));

export const lruWithJson: OpenStore = async () => {
  const { LRUCache } = await import('lru-cache');
  const lru = new LRUCache<string, string>({ maxSize: MEMORY_BYTES, sizeCalculation: (text) => text.length });
  return { get: (key) => parse(lru.get(key)), set: (key, value) => lru.set(key, JSON.stringify(value)) };
};

export const lru =
  (max: number): OpenStore =>
  async () => {
    const { LRUCache } = await import('lru-cache');
    const cache = new LRUCache<string, object>({ max });
    return { get: (key) => cache.get(key), set: (key, value) => cache.set(key, value) };
  };

export const ioredis =
  (enableAutoPipelining: boolean): OpenStore =>
  async ({ url }) => {
    const { Redis } = await import('ioredis');
    const redis = new Redis(url, { enableAutoPipelining });
    return {
      get: (key) => redis.get(key).then(parse),
      set: (key, value) => redis.set(key, JSON.stringify(value), 'EX', LIFETIME_SECONDS),
      close: () => redis.quit(),
    };
  };

export const memjs: OpenStore = async ({ url }) => {
  const { Client } = (await import('memjs')).default;
  const client = Client.create(new URL(url).host, { timeout: 10, conntimeout: 10 });
  return {
    get: (key) => client.get(key).then(({ value }) => parse(value?.toString())),
    set: (key, value) => client.set(key, JSON.stringify(value), { expires: LIFETIME_SECONDS }),
    close: () => client.close(),
  };
};

export const betterSqlite: OpenStore = async ({ directory }) => {
  const db = await openSqlite(join(directory, 'baseline.sqlite'));
  db.exec('CREATE TABLE IF NOT EXISTS cache (key TEXT PRIMARY KEY, value TEXT NOT NULL, expires INTEGER NOT NULL)');
  const read = db.prepare<[string], string>('SELECT value FROM cache WHERE key = ?').pluck();
  const write = db.prepare(
    'INSERT INTO cache VALUES (?, ?, ?) ON CONFLICT DO UPDATE SET value = excluded.value, expires = excluded.expires',
  );
  return {
    get: (key) => parse(read.get(key)),
    set: (key, value) => write.run(key, JSON.stringify(value), Date.now() + LIFETIME_MILLISECONDS),
    close: () => db.close(),
  };
};
