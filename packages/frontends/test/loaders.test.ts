import { ManualClock, PausedLoader } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

const memory = { backend: 'transientMemory' };
const codes = async (calls) => (await calls).map(({ value, reason }) => reason?.code ?? value);

describe('cycles among loaders', () => {
  test.each([
    ['memory', () => memory],
    ['null', () => ({ backend: 'null' })],
    ['a backend that is down', () => ({ backend: Object.assign(mapBackend(), { mode: 'down' }).backend })],
  ])('end at once on %s', async (_name, configuration) => {
    const { cache } = open(configuration());
    const own = () => cache.getOrSet('own', own);
    await expect(own()).rejects.toThrow('"own" of cache "main" needs "own" of cache "main"');
    const batch = cache.getOrSetMany(['a', 'b'], () => cache.getOrSet('b', () => 1));
    await expect(batch).rejects.toMatchObject({ code: 'LOADER_CYCLE' });
  });

  function cross(first, second) {
    const gate = new PausedLoader();
    const a = (cache) => cache.getOrSet('a', () => gate.load().then(() => b(cache)));
    const b = (cache) => cache.getOrSet('b', () => gate.load().then(() => a(cache)));
    return { gate, calls: Promise.allSettled([a(first), b(second)]) };
  }

  test('end at once when two requests each start one half', async () => {
    const { cache, clock } = open(memory);
    const { gate, calls } = cross(cache, cache);
    await clock.advance(0);
    gate.finish();
    expect(await codes(calls)).toEqual(['LOADER_CYCLE', 'LOADER_CYCLE']);
  });

  test('end within 10 seconds when two processes each start one half', async () => {
    const [{ backend }, clock] = [mapBackend(), new ManualClock()];
    const { gate, calls } = cross(open({ backend }, { clock }).cache, open({ backend }, { clock }).cache);
    await clock.advance(0);
    gate.finish();
    await clock.advance(10);
    expect(await codes(calls)).toEqual(['LOADER_CYCLE', 'LOADER_CYCLE']);
  });

  test('are not seen where two loaders share a part, or a part in another process is only slow', async () => {
    const [{ backend }, clock] = [mapBackend(), new ManualClock()];
    const [here, there] = [open({ backend }, { clock }).cache, open({ backend }, { clock }).cache];
    const slow = new PausedLoader();
    const part = there.getOrSet('part', slow.load);
    await slow.started;
    const side = (key) => here.getOrSet(key, () => here.getOrSet('part', slow.load));
    const page = here.getOrSet('page', () => Promise.all([side('left'), side('right')]));
    await clock.advance(30);
    slow.finish(1);
    await clock.advance(1);
    expect([await part, await page, slow.calls]).toEqual([1, [1, 1], 1]);
  });
});

test.each(['staleWhileRevalidate', 'staleIfError'])('%s backs off from a failing origin', async (option) => {
  const { cache, clock } = open(memory);
  const options = { lifetime: 1, [option]: 200 };
  const calledAt = [];
  let isUp = false;
  const origin = () => (calledAt.push(clock.monotonic() / 1000), isUp ? 'new' : Promise.reject(new Error('down')));
  await cache.getOrSet('key', () => 'old', options);
  for (let request = 0; request < 400; request++) {
    await clock.advance(0.25);
    expect(await cache.getOrSet('key', origin, options)).toBe('old');
  }
  expect(calledAt).toEqual([1, 2, 4, 8, 16, 32, 62, 92]);
  await expect(cache.getOrSet('key', origin)).rejects.toThrow('down');
  isUp = true;
  await clock.advance(30);
  await cache.getOrSet('key', origin, options);
  await clock.advance(0);
  expect(await cache.get('key')).toBe('new');
});

test('backing off serves no value that was invalidated, or whose stale period is over', async () => {
  const { cache, clock } = open(memory);
  const options = { lifetime: 1, staleIfError: 0.5, tags: ['tag'] };
  const failing = () => cache.getOrSet('key', () => Promise.reject(new Error('down')), options);
  for (const end of [() => cache.flushByTag('tag'), () => clock.advance(0.5)]) {
    await cache.set('key', 'old', options);
    await clock.advance(1.1);
    expect(await failing()).toBe('old');
    await end();
    await expect(failing()).rejects.toThrow('down');
  }
});

test.each([[-1], [NaN], [undefined], [new Date()]])('setLifetime(%s) fails the load', async (duration) => {
  const loading = open(memory).cache.getOrSet('key', ({ setLifetime }) => (setLifetime(duration), 1));
  await expect(loading).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringMatching(/setLifetime/),
  });
});
