import { deepStrictEqual } from 'node:assert';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

const anything = fc.anything({
  key: fc.oneof(fc.string({ unit: 'binary' }), fc.constantFrom('__proto__', 'constructor', 'toJSON', '0')),
  withBigInt: true,
  withBoxedValues: true,
  withMap: true,
  withNullPrototype: true,
  withSet: true,
  withSparseArray: true,
  withTypedArray: true,
  withUnicodeString: true,
});

test.each([
  ['memory', () => ({ backend: 'transientMemory' })],
  ['bytes', () => ({ backend: mapBackend().backend, compression: true })],
  ['local', () => ({ backend: mapBackend().backend, local: { maxStaleness: 10 } })],
])('any value comes back from %s as structuredClone gives it', async (_name, configuration) => {
  const { cache } = open(configuration());
  const roundTrips = fc.asyncProperty(fc.oneof(anything, fc.jsonValue({ maxDepth: 4 })), async (value) => {
    await cache.set('key', [value]);
    for (let read = 0; read < 2; read++) deepStrictEqual(await cache.get('key'), structuredClone([value]));
  });
  await fc.assert(roundTrips, { seed: 7, numRuns: 400 });
});

test('a loaded value of any depth is returned or refused, never lost', async () => {
  const { cache } = open({ backend: 'transientMemory' });
  for (let depth = 500; depth < 40_000; depth = Math.ceil(depth * 1.25)) {
    let value = {};
    for (let level = 0; level < depth; level++) value = { value };
    const outcome = cache.getOrSet(`depth ${depth}`, () => value).then((loaded) => typeof loaded);
    expect(await outcome.catch(({ code }) => code)).toMatch(/^(object|INVALID_VALUE)$/);
  }
});
