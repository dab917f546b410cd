import { mustNotLoad, PausedLoader } from '@unstale/testing';
import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

test('reads miss, loaders answer and writes reject while the backend is down', async () => {
  const server = mapBackend();
  const { cache, errors } = open({ backend: server.backend });
  await cache.set('key', 1);
  server.mode = 'down';
  expect(await cache.get('key')).toBeUndefined();
  expect(await Promise.all([cache.getOrSet('key', () => 2), cache.getOrSet('key', mustNotLoad)])).toEqual([2, 2]);
  await expect(cache.set('key', 3)).rejects.toMatchObject({ code: 'SET_UNCONFIRMED' });
  await expect(cache.flush()).rejects.toMatchObject({ code: 'INVALIDATION_UNCONFIRMED' });
  expect(errors.map(({ message }) => message).join()).toMatch(/user:\*\*\*@/);
  expect(errors.map(({ message }) => message).join()).not.toMatch(/hunter2/);
});

test('in an outage nobody joins a loader that began earlier, as nothing shows that it is still current', async () => {
  const server = Object.assign(mapBackend(), { mode: 'down' });
  const { cache } = open({ backend: server.backend });
  const slow = new PausedLoader();
  const first = cache.getOrSet('key', slow.load);
  await slow.started;
  expect(await cache.getOrSet('key', () => 'new')).toBe('new');
  slow.finish('old');
  expect(await first).toBe('old');
});

test('a frozen backend costs the timeout, then nothing, and recovers through one trial call', async () => {
  const server = mapBackend();
  const { caches, cache, clock } = open({ backend: server.backend, options: { timeout: 0.25 } });
  const states = [];
  caches.on('breaker', ({ state }) => states.push(state));
  await cache.set('key', 1);
  server.mode = 'frozen';
  for (let round = 0; round < 3; round++) {
    expect((await Promise.all([cache.get('key'), clock.advance(0.25)]))[0]).toBeUndefined();
  }
  const { calls } = server;
  expect(await cache.getOrSet('key', () => 2)).toBe(2);
  expect(server.calls).toBe(calls);
  server.mode = 'up';
  await clock.advance(0.5);
  expect(await cache.get('key')).toBe(1);
  expect(states).toEqual(['open', 'half-open', 'closed']);
});

test.each([
  ['remove', (cache) => cache.remove('key')],
  ['set', (cache) => cache.set('key', 'new')],
  ['flushByTag', (cache) => cache.flushByTag('tag')],
])('an unconfirmed %s is delivered with no further call, and covers no more than it must', async (_name, change) => {
  const server = mapBackend();
  const { cache, clock, stats } = open({ backend: server.backend });
  const other = open({ backend: server.backend }).cache;
  await cache.setMany([{ key: 'key', value: 'old', tags: ['tag'] }, ['kept', 1]]);
  server.mode = 'down';
  await expect(change(cache)).rejects.toThrow(/could not confirm/);
  await clock.advance(30);
  expect(stats().pendingInvalidations).toBe(1);
  server.mode = 'up';
  await clock.advance(2);
  expect(await other.getMany(['key', 'kept'])).toEqual([undefined, 1]);
  expect(stats().pendingInvalidations).toBe(0);
});

test('what is pending is delivered before the next read or write', async () => {
  const server = mapBackend();
  const { cache, clock } = open({ backend: server.backend, local: { maxStaleness: 100 } });
  await cache.set('old', 1, { tags: ['tag'] });
  await cache.get('old');
  server.mode = 'down';
  await expect(cache.flushByTag('tag')).rejects.toThrow();
  server.mode = 'up';
  expect((await Promise.all([cache.get('old'), cache.set('new', 2, { tags: ['tag'] })]))[0]).toBeUndefined();
  await clock.advance(5);
  expect(await cache.get('new')).toBe(2);
});

test('too many pending invalidations widen to a flush', async () => {
  const server = mapBackend();
  const { cache, clock, stats } = open({ backend: server.backend });
  await cache.set('key 0', 1);
  server.mode = 'down';
  for (let index = 0; index < 1200; index++) await cache.remove(`key ${index}`).catch(() => {});
  expect(stats().pendingInvalidations).toBe(1);
  server.mode = 'up';
  await clock.advance(2);
  expect(await open({ backend: server.backend }).cache.get('key 0')).toBeUndefined();
});

test("a loader's value is returned when it cannot be stored", async () => {
  const server = mapBackend();
  const { cache, errors } = open({ backend: server.backend });
  const large = 'x'.repeat(20_000);
  expect(await cache.getOrSet('large', () => large)).toBe(large);
  expect(await cache.getOrSet('key', () => ((server.mode = 'down'), 1))).toBe(1);
  expect(errors.map(({ code }) => code)).toEqual(['VALUE_TOO_LARGE', 'BACKEND_UNAVAILABLE']);
  server.mode = 'up';
  expect(await cache.getOrSet('key', () => 2)).toBe(2);
});
