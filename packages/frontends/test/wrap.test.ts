import { isDeepStrictEqual } from 'node:util';
import fc from 'fast-check';
import { expect, onTestFinished, test, vi } from 'vitest';
import { mapBackend, open } from './helpers.js';

const memory = { backend: 'transientMemory' };

test('caches by name and arguments, whatever the order of keys', async () => {
  const { cache, clock } = open(memory);
  const fn = vi.fn((id, { a }) => `${id} ${a}`);
  const cached = cache.wrap('f', fn, { lifetime: '1m', tags: (id) => [`user:${id}`] });
  const results = await Promise.all([cached(1, { a: 1, b: 2 }), cached(1, { b: 2, a: 1 }), cached(2, { a: 1 })]);
  expect([results, fn.mock.calls.length]).toEqual([['1 1', '1 1', '2 1'], 2]);
  expect(await cache.wrap('g', () => 'other')(2, { a: 1 })).toBe('other');
  await cache.flushByTag('user:1');
  await Promise.all([cached(1, { a: 1, b: 2 }), cached(2, { a: 1 })]);
  expect(fn).toHaveBeenCalledTimes(3);
  await clock.advance(60);
  await cached(2, { a: 1 });
  expect(fn).toHaveBeenCalledTimes(4);
});

test('arguments that differ never share a result', async () => {
  const { cache } = open(memory);
  const values = [1, '1', 1n, [1], ['1'], { 0: 1 }, new Set([1]), new Map([[0, 1]]), new Date(1), 0, -0, NaN, 'NaN'];
  values.push(null, undefined, 'null', [], {}, { a: undefined }, '', '\ud800', '\ud801', true, /1/, /1/g, '1,1');
  values.push(Buffer.of(1), Uint8Array.of(1), Int8Array.of(1), new URL('a:1'), 'a:1', new URLSearchParams('a:1'));
  values.push('x'.repeat(5000), `${'x'.repeat(5000)}y`);
  const calls = [...values.map((value) => [value]), [], [1, 1], [[1, 1]]];
  let runs = 0;
  const cached = cache.wrap('f', () => runs++);
  for (let round = 0; round < 2; round++)
    for (const [index, args] of calls.entries()) expect(await cached(...args)).toBe(index);
});

test('a result always belongs to equal arguments', async () => {
  const { cache } = open(memory);
  const echo = cache.wrap('echo', (...args) => args);
  const text = fc.string({ unit: fc.constantFrom('"', ',', ':', '1', '[', ']', '\\'), maxLength: 3 });
  const value = fc.anything({ key: text, values: [text, fc.nat(1)], maxKeys: 2, withMap: true, withSet: true });
  const echoes = fc.asyncProperty(fc.array(value, { maxLength: 2 }), async (args) =>
    isDeepStrictEqual(await echo(...args), args),
  );
  await fc.assert(echoes, { seed: 5, numRuns: 1000 });
});

test('takes a Date under fake timers', async () => {
  const cached = open(memory).cache.wrap('f', (date) => date.getTime());
  vi.useFakeTimers({ toFake: ['Date'], now: 5 });
  onTestFinished(() => vi.useRealTimers());
  expect(await cached(new Date())).toBe(5);
});

const cycle = {};
cycle.self = cycle;

test.each([
  [{ onDone() {} }, 'arguments[1].onDone is a function'],
  [new (class User {})(), 'arguments[1] is an instance of User'],
  [Promise.resolve(), 'is a promise'],
  [{ [Symbol('or')]: 1 }, 'has a symbol as a key'],
  [cycle, 'contains itself'],
])('an argument that cannot be keyed is an error: %#', async (argument, text) => {
  const cached = open(memory).cache.wrap('f', () => 1);
  await expect(cached(1, argument)).rejects.toMatchObject({
    code: 'INVALID_ARGUMENT',
    message: expect.stringContaining(text),
  });
});

test('an argument that changes during the read does not give its key the wrong result', async () => {
  const { cache } = open({ backend: mapBackend().backend });
  const pageOf = cache.wrap('page', ({ page }) => page);
  const query = {};
  expect(await Promise.all([1, 2].map((page) => pageOf(Object.assign(query, { page }))))).toEqual([1, 2]);
  const url = new URL('https://example.org/a');
  const result = cache.wrap('path', ({ pathname }) => pathname)(url);
  url.pathname = '/b';
  await expect(result).rejects.toThrow('changed before the function ran');
});

test('a wrapped result is a dependency of the loader that asks for it', async () => {
  const { cache } = open(memory);
  let version = 1;
  const part = cache.wrap('part', () => version, { tags: ['parts'] });
  const page = cache.wrap('page', async () => `page ${await part()}`);
  await page();
  version++;
  await cache.flushByTag('parts');
  expect(await page()).toBe('page 2');
});

test.each([
  [[() => 1], 'takes a name first'],
  [['f', Promise.resolve()], 'takes a function'],
  [['f', () => 1, { ttl: 1 }], 'Unknown field "ttl"'],
  [['f', () => 1, { tags: [1] }], 'A tag must be'],
])('wrong arguments of wrap are refused at once: %#', (args, text) => {
  expect(() => open(memory).cache.wrap(...args)).toThrow(text);
});
