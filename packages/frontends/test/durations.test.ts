import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

test.each([
  ['200ms', 0.2],
  ['30s', 30],
  ['1.5m', 90],
  ['2h', 7200],
  ['1d', 86_400],
])('%s is %d seconds in each way of giving a lifetime', async (text, seconds) => {
  const { cache, clock } = open({ backend: 'transientMemory' });
  const other = open({ backend: 'transientMemory', defaultLifetime: text }, { clock }).cache;
  await other.set('default', 1);
  await cache.set('set', 1, { lifetime: text });
  await cache.setMany([{ key: 'many', value: 1, lifetime: text }]);
  await cache.getOrSet('own', ({ setLifetime }) => (setLifetime(text), 1));
  const read = async () => [await other.get('default'), ...(await cache.getMany(['set', 'many', 'own']))];
  await clock.advance(seconds - 0.001);
  expect(await read()).toEqual([1, 1, 1, 1]);
  await clock.advance(0.002);
  expect(await read()).toEqual([undefined, undefined, undefined, undefined]);
});

test('the stale periods and the timeout take text', async () => {
  const { cache, clock } = open({ backend: 'transientMemory' });
  const options = { lifetime: '1s', staleWhileRevalidate: '1m', staleIfError: '1h', timeout: '500ms' };
  await cache.getOrSet('key', () => 'old', options);
  await clock.advance(120);
  const [slow, cold] = ['key', 'cold'].map((key) =>
    cache.getOrSet(key, () => new Promise(() => {}), options).catch(({ code }) => code),
  );
  await clock.advance(0.6);
  expect([await slow, await cold]).toEqual(['old', 'LOAD_TIMEOUT']);
});

test('backends and describe() get seconds', () => {
  let timeout;
  const backend = (context) => ((timeout = context.options.timeout), mapBackend().backend());
  const { caches } = open({
    backend,
    options: { timeout: '250ms' },
    defaultLifetime: '5m',
    local: { maxStaleness: '2s' },
  });
  expect(timeout).toBe(0.25);
  expect(caches.describe().at(-1)).toMatchObject({
    options: { timeout },
    defaultLifetime: 300,
    local: { maxStaleness: 2 },
  });
});

test.each(['60', '5M', '1 h', '-1s', '1h30m', 's', '', '1e3s', ['1s']])('%j is no duration', async (lifetime) => {
  const { cache } = open({ backend: 'transientMemory' });
  await expect(cache.set('key', 1, { lifetime })).rejects.toThrow(/"lifetime".*'30s'/);
});
