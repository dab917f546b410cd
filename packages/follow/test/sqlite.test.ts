import { createDatabase } from '@unstale/dbal';
import { createCacheManager } from '@unstale/manager';
import { randomUUID } from 'node:crypto';
import { mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { afterAll, describe, expect, it } from 'vitest';
import { describeAnyEngine, TITLE } from './support/any-engine.js';
import { BOUND_MS, passBound } from './support/harness.js';

const directory = mkdtempSync(join(tmpdir(), 'unstale-follow-'));
afterAll(() => rmSync(directory, { recursive: true, force: true }));

const start = describeAnyEngine(() => `sqlite:${join(directory, `${randomUUID()}.db`)}`);

it('stores the very first query', async () => {
  const { app } = await start({ follow: { maxStaleness: '1m' } });
  expect([await app.isHit(TITLE, [1]), await app.isHit(TITLE, [1])]).toEqual([false, true]);
});

it('keeps the bound, and goes on caching, while no timer gets a turn', async () => {
  const { app, outside } = await start();
  await app.cached(TITLE, [1]);
  await outside("UPDATE item SET title = 'new' WHERE id = 1");
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, BOUND_MS + 5);
  expect(await app.read(TITLE, [1])).toEqual([{ title: 'new' }]);
  let hits = 0;
  for (let count = 0; count < 50; count++) hits += Number(await app.isHit(TITLE, [1]));
  expect(hits).toBeGreaterThan(0);
});

it('follows for a result cache that is added later', async () => {
  const { app, outside } = await start();
  const pages = app.caches.getCache('pages');
  app.db.addResultCache(pages);
  const read = () => app.db.query(TITLE, [1], { cache: { in: pages } });
  await read();
  await outside("UPDATE item SET title = 'new' WHERE id = 1");
  await passBound();
  expect(await read()).toEqual([{ title: 'new' }]);
});

it('does not take the rows of a process that does not follow', async () => {
  const { app, url } = await start();
  await app.caughtUp();
  const plain = createDatabase({ url, caches: app.caches, resultCache: 'queries' });
  await plain.query(TITLE, [1], { cache: true }).finally(() => plain.close());
  expect(await app.isHit(TITLE, [1])).toBe(false);
});

describe('options', () => {
  const caches = createCacheManager({ cacheConfigurations: { queries: { backend: 'transientMemory' } } });
  afterAll(() => caches.close());
  const base = { url: 'sqlite::memory:', caches, resultCache: 'queries' };
  const driver = { dialect: 'sqlite', database: 'a', identity: 'a', connect() {} };
  const follow = { maxStaleness: 1 };

  it.each([
    [{ follow: true }, /"follow" .* must be/],
    [{ follow: {} }, /"maxStaleness" in "follow"/],
    [{ follow: { maxStaleness: 0 } }, /above 0/],
    [{ follow: { maxStalenes: 1 } }, /maxStaleness/],
    [{ follow, resultCache: undefined }, /"resultCache"/],
    [{ follow: { ...follow, url: 'sqlite:other.db' } }, /Remove "url"/],
    [{ follow, connections: { other: { driver } } }, /follow: false in connection "other"/],
    [{ url: 'postgres://127.0.0.1/a', follow: { ...follow, url: 'mysql://127.0.0.1/a' } }, /postgres:\/\//],
    [{ url: 'postgres://127.0.0.1/a', follow: { ...follow, url: 'postgres://127.0.0.1/b' } }, /same database/],
  ])('refuses %j', (options, message) => {
    const refusal = { code: 'INVALID_CONFIGURATION', message: expect.stringMatching(message) };
    expect(() => createDatabase({ ...base, ...options })).toThrow(expect.objectContaining(refusal));
  });

  it('follows each connection that does not opt out', async () => {
    const connections = { second: 'sqlite::memory:', third: { driver, follow: false } };
    const db = createDatabase({ ...base, follow, connections });
    expect(Object.keys(db.stats().follow)).toEqual(['default', 'second']);
    await db.close();
  });
});
