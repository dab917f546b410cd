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

test('a flush of a tag that a running loader added lets another take over, here and elsewhere', async () => {
  const [{ backend }, clock] = [mapBackend(), new ManualClock()];
  const [here, elsewhere] = [open({ backend }, { clock }).cache, open({ backend }, { clock }).cache];
  const slow = [new PausedLoader(), new PausedLoader()];
  const overtaken = slow.map(({ load }, index) => here.getOrSet(`key ${index}`, load));
  for (const { started } of slow) (await started).addTags('added');
  await elsewhere.flushByTag('added');
  expect(await here.getOrSet('key 0', () => 'new')).toBe('new');
  expect((await Promise.all([elsewhere.getOrSet('key 1', () => 'new'), clock.advance(1.2)]))[0]).toBe('new');
  for (const { finish } of slow) finish('old');
  await Promise.all(overtaken);
  expect(await here.getMany(['key 0', 'key 1'])).toEqual(['new', 'new']);
});

test.each(['compareAndSetMany', 'the store'])('a freeze in %s is no load timeout', async (where) => {
  const server = mapBackend();
  const frozen = where === 'the store' ? {} : { [where]: () => new Promise(() => {}) };
  const { cache, clock } = open({ backend: () => ({ ...server.backend(), ...frozen }) });
  const load = () => {
    server.mode = 'frozen';
    return 'value';
  };
  const calls = [1, 2].map(() => cache.getOrSet('key', load, { timeout: 0.3 }));
  expect((await Promise.all([...calls, clock.advance(5)])).slice(0, 2)).toEqual(['value', 'value']);
});

test('callers that wait for another process share their polls', async () => {
  const [server, clock] = [mapBackend(), new ManualClock()];
  const slow = new PausedLoader();
  void open({ backend: server.backend }, { clock }).cache.getOrSet('key', slow.load);
  await slow.started;
  const { cache } = open({ backend: server.backend }, { clock });
  const waiting = Promise.all(Array.from({ length: 50 }, () => cache.getOrSet('key', mustNotLoad)));
  await clock.advance(0.5);
  expect(server.calls).toBeLessThan(50);
  slow.finish('value');
  await clock.advance(0.2);
  expect(await waiting).toEqual(Array(50).fill('value'));
});

test('closing frees a lease that was still being taken', async () => {
  const { backend } = mapBackend();
  const reached = new PausedLoader();
  let isClosed = false;
  const slowBackend = () => ({
    ...backend(),
    close: () => void (isClosed = true),
    async compareAndSetMany(swaps) {
      if (isClosed) throw new Error('closed');
      const done = await backend().compareAndSetMany(swaps);
      if (swaps[0].key.endsWith('key') && reached.calls === 0) await reached.load();
      return done;
    },
  });
  const { caches, cache } = open({ backend: slowBackend });
  const loading = cache.getOrSet('key', () => 'late');
  await reached.started;
  const closing = caches.close();
  reached.finish();
  await Promise.all([closing, loading]);
  expect(await open({ backend }).cache.getOrSet('key', () => 'other')).toBe('other');
});
