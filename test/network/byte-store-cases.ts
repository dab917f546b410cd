import fc from 'fast-check';
import { expect, test } from 'vitest';

const long = 'k'.repeat(250);
const KEYS = ['a', 'A', 'a b', 'a_b', 'a^b', 'a\r\nb', 'a\0b', 'é', '😀', '{a}', long, `${long}1`, `${long}2`];
const key = fc.constantFrom(...KEYS, 'é'.repeat(16_000));
const value = fc.constantFrom('', '0', 'delete', '\r\n', '\xff\x00\x81').map((text) => Buffer.from(text, 'latin1'));
const maybeValue = fc.option(value, { nil: undefined });
const step = fc.record({
  method: fc.constantFrom('get', 'set', 'delete', 'swap'),
  items: fc.uniqueArray(fc.record({ key, value, expected: maybeValue, next: maybeValue }), {
    minLength: 1,
    maxLength: 4,
    selector: (item) => item.key,
  }),
});

/** `open` gives a new connection to the same store, as `openBackend` does. */
export function defineByteStoreCases(open) {
  test('behaves like a Map, for any keys and bytes', async () => {
    const { backend } = open();
    const model = new Map<string, Buffer | undefined>();
    const property = fc.asyncProperty(step, async ({ method, items }) => {
      const keys = items.map((item) => item.key);
      if (method === 'get') expect(await backend.getMany(keys)).toEqual(keys.map((key) => model.get(key)));
      if (method === 'set') await backend.setMany(items.map(({ key, value }) => ({ key, value, lifetime: 0 })));
      if (method === 'delete') await backend.deleteMany(keys);
      if (method === 'swap') {
        const swaps = items.map(({ key, expected, next }) => ({ key, expected, value: next, lifetime: 0 }));
        const due = swaps.map(({ key, expected }) => expected?.toString('hex') === model.get(key)?.toString('hex'));
        expect(await backend.compareAndSetMany(swaps)).toEqual(due);
        swaps.forEach(({ key, value }, index) => due[index] && model.set(key, value));
      } else if (method !== 'get') {
        for (const { key, value } of items) model.set(key, method === 'set' ? value : undefined);
      }
    });
    await fc.assert(property, { seed: 3, numRuns: 300, endOnFailure: true });
  });

  test('lets one of many contenders win each swap', async () => {
    await open().set('counter', '0');
    await Promise.all(
      [open(), open(), open(), open()].map(async ({ get, swap }) => {
        for (let wins = 0; wins < 25;) {
          const current = await get('counter');
          if (await swap('counter', current, Buffer.from(String(Number(current) + 1)))) wins++;
        }
      }),
    );
    expect(String(await open().get('counter'))).toBe('100');
  });

  test('takes batches far past the size of one request', async () => {
    const { backend } = open();
    const keys = Array.from({ length: 10_000 }, (_, index) => `many ${index}`);
    const records = keys.map((key) => ({ key, value: Buffer.from(key), lifetime: 0 }));
    await backend.setMany(records.slice(0, 9000));
    const swapped = await backend.compareAndSetMany(records.map((record) => ({ ...record, expected: undefined })));
    expect(swapped).toEqual(keys.map((_, index) => index >= 9000));
    expect((await backend.getMany(keys)).map(String)).toEqual(keys);
    await backend.deleteMany(keys);
    expect(new Set(await backend.getMany(keys))).toEqual(new Set([undefined]));
  });

  test.for([100.0005, 30 * 86_400, 31 * 86_400, 1e300])('keeps a record with a lifetime of %d s', async (lifetime) => {
    const { get, set } = open();
    await set('lasting', String(lifetime), lifetime);
    expect(String(await get('lasting'))).toBe(String(lifetime));
  });
}
