import { ManualClock, mustNotLoad, PausedLoader } from '@unstale/testing';
import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

test('a slow loader keeps its lease and its tokens, however brief the lifetime', async () => {
  const [{ backend }, clock] = [mapBackend(), new ManualClock()];
  const slow = new PausedLoader();
  const options = { lifetime: 1, tags: ['tag'] };
  const first = open({ backend }, { clock }).cache.getOrSet('key', slow.load, options);
  await slow.started;
  const second = open({ backend }, { clock }).cache.getOrSet('key', mustNotLoad, options);
  await clock.advance(30);
  slow.finish('value');
  await clock.advance(0.2);
  expect([await first, await second]).toEqual(['value', 'value']);
});

test('a lease from a clock that runs far ahead still ends when its renewals stop', async () => {
  const { backend } = mapBackend();
  const ahead = new ManualClock();
  await ahead.advance(1e6);
  const slow = new PausedLoader();
  void open({ backend }, { clock: ahead }).cache.getOrSet('key', slow.load);
  await slow.started;
  const { cache, clock } = open({ backend });
  expect((await Promise.all([cache.getOrSet('key', () => 'mine'), clock.advance(6)]))[0]).toBe('mine');
});

test('callers with one timeout fail together, and start no further loader', async () => {
  const { cache, clock } = open({ backend: 'transientMemory' });
  const slow = new PausedLoader();
  const calls = Promise.allSettled([1, 2, 3].map(() => cache.getOrSet('key', slow.load, { timeout: 2 })));
  await clock.advance(2);
  expect((await calls).map(({ reason }) => reason.code)).toEqual(Array(3).fill('LOAD_TIMEOUT'));
  expect(slow.calls).toBe(1);
});

test('a background refresh that fails or times out is an event, and the old value stays', async () => {
  const { cache, clock, errors } = open({ backend: 'transientMemory' });
  const options = { lifetime: 1, staleWhileRevalidate: 100, timeout: 2 };
  await cache.getOrSet('key', () => 'old', options);
  for (const loader of [() => Promise.reject(new Error('down')), new PausedLoader().load]) {
    await clock.advance(3);
    expect(await cache.getOrSet('key', loader, options)).toBe('old');
  }
  await clock.advance(3);
  expect(errors.map((error) => error.code ?? error.message)).toEqual(['down', 'LOAD_TIMEOUT']);
});

test('closing frees leases at once, finishes writes, and lets a running loader answer', async () => {
  const { backend } = mapBackend();
  const { caches, cache } = open({ backend });
  const slow = new PausedLoader();
  const loading = cache.getOrSet('key', slow.load);
  await slow.started;
  void cache.set('written', 1);
  await caches.close();
  const other = open({ backend }).cache;
  expect([await other.getOrSet('key', () => 'other'), await other.get('written')]).toEqual(['other', 1]);
  slow.finish('late');
  expect(await loading).toBe('late');
  await expect(cache.get('written')).rejects.toMatchObject({ code: 'CLOSED' });
});

test('a backend that refuses every claim still lets the loader answer', async () => {
  const backend = () => ({ ...mapBackend().backend(), compareAndSetMany: (swaps) => swaps.map(() => false) });
  expect(await open({ backend }).cache.getOrSet('key', () => 1)).toBe(1);
});
