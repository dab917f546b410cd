import { createDatabase } from '@unstale/dbal';
import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { openCached, openCaches } from './support/engines.js';

class Page {
  #uid = 1;
  get uid() {
    return this.#uid;
  }
}

it.each([
  ['insert', ['pages', { uid: 1 }, { uid: 2 }], 'several rows as one array'],
  ['insert', ['pages', [{ uid: 1 }], [{ uid: 2 }]], 'several rows as one array'],
  ['insert', ['pages', new Page()], 'getters are not read'],
  ['insert', ['pages', Promise.resolve({ uid: 1 })], 'a promise'],
  ['insert', ['pages', new Set([{ uid: 1 }])], 'a Set'],
  ['execute', ['INSERT INTO pages VALUES (?)', [1], [2]], 'one set of parameters'],
  ['execute', ['INSERT INTO pages VALUES (:uid)', { uid: 1 }, { uid: 2 }], 'one set of parameters'],
  ['invalidateTables', [['pages'], ['news']], 'one array'],
  ['query', ['SELECT 1', [], Promise.resolve({ cache: true })], 'a promise'],
  ['query', ['SELECT 1', [], { cache: new Set(['tag']) }], 'a Set'],
  ['query', ['SELECT 1', [], { cache: { lifetime: '5 minutes' } }], "'5m'"],
  ['transaction', [() => 1, () => 2], 'one function'],
])('%s refuses a call that would lose something: %#', async (method, args, text) => {
  const db = openCached();
  await db.execute('CREATE TABLE pages (uid INT)');
  await expect(db[method](...args)).rejects.toThrow(text);
  expect(await db.query('SELECT * FROM pages')).toEqual([]);
});

it('refuses two caches in one addResultCache, and options that were not awaited', () => {
  const cache = openCaches().getCache('queries');
  expect(() => openCached().addResultCache(cache, cache)).toThrow('once for each cache');
  expect(() => createDatabase(Promise.resolve({ url: 'sqlite::memory:' }))).toThrow('await it first');
});

it('takes durations as text', async () => {
  const clock = new ManualClock();
  const caches = openCaches({ clock, cacheConfigurations: { queries: { backend: 'transientMemory' } } });
  const db = openCached({ caches, timeout: '50ms' });
  await db.execute('CREATE TABLE pages (uid INT)');
  for (const seconds of [0, 59, 2]) {
    await clock.advance(seconds);
    await db.query('SELECT * FROM pages', [], { cache: { lifetime: '1m' } });
  }
  expect(caches.stats().queries).toMatchObject({ hits: 1, misses: 2 });
  await expect(db.transaction(() => db.query('SELECT 1'))).rejects.toThrow('0.05 s');
});
