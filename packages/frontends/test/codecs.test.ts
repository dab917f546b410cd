import { readFileSync } from 'node:fs';
import { runInNewContext } from 'node:vm';
import { Decimal128, Long, ObjectId } from 'bson';
import Decimal from 'decimal.js';
import fc from 'fast-check';
import { DateTime } from 'luxon';
import { describe, expect, test, vi } from 'vitest';
import { mapBackend, open, watchWarnings } from './helpers.js';

class Money {
  #cents;
  constructor(cents) {
    this.#cents = cents;
  }
  get cents() {
    return this.#cents;
  }
}

const codecs = {
  money: { class: Money, encode: (money) => money.cents, decode: (cents) => new Money(cents) },
  decimal: { class: Decimal, encode: String, decode: (text) => new Decimal(text) },
  objectId: { class: ObjectId, encode: (id) => id.toHexString(), decode: (hex) => new ObjectId(hex) },
  dateTime: {
    class: DateTime,
    encode: (time) => [time.toJSDate(), time.zoneName],
    decode: ([date, zone]) => DateTime.fromJSDate(date, { zone }),
  },
};
const HEX = '507f1f77bcf86cd799439011';
const memory = { backend: 'transientMemory' };

describe.each([
  ['memory', () => memory],
  ['compressed memory', () => ({ ...memory, compression: true })],
  ['memory without copies', () => ({ ...memory, options: { copy: false } })],
  ['bytes', () => ({ backend: mapBackend().backend })],
  ['compressed local', () => ({ backend: mapBackend().backend, compression: true, local: { maxStaleness: '10s' } })],
])('on %s', (_name, configuration) => {
  test('instances with a codec come back, at any depth', async () => {
    const warnings = watchWarnings();
    const { cache } = open(configuration(), { codecs });
    const price = new Decimal('0.1000000000000000000001');
    const value = {
      rows: [{ id: new ObjectId(HEX), price, at: DateTime.fromMillis(0, { zone: 'Asia/Tokyo' }) }],
      byPrice: new Map([[price, new Set([new Money(new Money(5n))])]]),
      link: new URL('https://example.org/a?b=1#c'),
      query: new URLSearchParams('a=1&a=2'),
      padding: 'long '.repeat(100),
    };
    value.self = value;
    await cache.set('set', value);
    const reads = [await cache.getOrSet('load', () => value)];
    for (const key of ['set', 'set', 'load', 'load']) reads.push(await cache.get(key));
    for (const { rows, byPrice, link, query, self } of reads) {
      expect(rows[0].price.toFixed()).toBe('0.1000000000000000000001');
      expect([rows[0].id.toHexString(), rows[0].at.toISO()]).toEqual([HEX, '1970-01-01T09:00:00.000+09:00']);
      expect([...byPrice.get(rows[0].price)][0].cents.cents).toBe(5n);
      expect([link.searchParams.get('b'), link.hash, query.getAll('a')]).toEqual(['1', '#c', ['1', '2']]);
      expect(self.rows).toBe(rows);
    }
    expect(warnings).toEqual([]);
  });

  test('a decimal without a codec is returned as it is, not stored, and warned of once', async () => {
    const warnings = watchWarnings();
    const { cache, stats } = open(configuration());
    const value = { rows: [{ price: new Decimal(1) }] };
    for (let call = 0; call < 2; call++) expect(await cache.getOrSet('key', () => value)).toBe(value);
    expect(stats().notStoredByReason).toEqual({ unstorable: 2 });
    const named = /value\.rows\[0\]\.price is an instance of Decimal.*"codecs"/;
    await expect(cache.set('key', value)).rejects.toMatchObject({
      code: 'INVALID_VALUE',
      message: expect.stringMatching(named),
    });
    expect(await cache.has('key')).toBe(false);
    expect(warnings).toEqual([expect.stringMatching(named)]);
  });

  test.each([
    [{ a: [{ run() {} }] }, 'value.a[0].run is a function'],
    [new Map([['a b', Symbol('s')]]), 'value.get("a b") is a symbol'],
    [{ price: new Decimal(1), 'the user': Promise.resolve(1) }, 'value["the user"] is a promise. Await it'],
  ])('what is not data is refused with its path: %#', async (value, text) => {
    watchWarnings();
    const { cache } = open(configuration());
    const error = { code: 'INVALID_VALUE', message: expect.stringContaining(text) };
    await expect(cache.set('key', value)).rejects.toMatchObject(error);
    await expect(cache.getOrSet('key', () => value)).rejects.toMatchObject(error);
  });
});

const state = new WeakMap();
class Compiled {
  constructor() {
    state.set(this, 1);
  }
}

test.each([
  ['private fields', new Money(1)],
  ['inherited private fields', new (class Euro extends Money {})(1)],
  ['a WeakMap', new Compiled()],
  ['headers', new Headers({ a: '1' })],
  ['a blob', new Blob(['a'])],
  ['internal slots', new Intl.NumberFormat()],
  ['a WeakSet', new WeakSet()],
  ['a generator', (function* () {})()],
])('an instance that would be emptied is not stored: %s', async (_name, instance) => {
  const warnings = watchWarnings();
  const { cache } = open(memory);
  expect((await cache.getOrSet('key', () => ({ instance }))).instance).toBe(instance);
  await expect(cache.set('key', { instance })).rejects.toThrow('value.instance is an instance of');
  expect([await cache.has('key'), warnings.length]).toEqual([false, 1]);
});

test('without copies, an instance with private fields needs no codec', async () => {
  const warnings = watchWarnings();
  const { cache } = open({ ...memory, options: { copy: false } });
  await cache.set('key', new Money(3));
  expect([(await cache.get('key')).cents, warnings]).toEqual([3, []]);
});

class Account {
  name = 'Ann';
  #balance = 1;
  balance() {
    return this.#balance;
  }
}

test.each([
  ['ObjectId', new ObjectId(HEX)],
  ['Decimal128', Decimal128.fromString('1.5')],
  ['DateTime', DateTime.fromMillis(0)],
  ['Account', new Account()],
])('%s becomes a plain object, with one warning', async (name, instance) => {
  const warnings = watchWarnings();
  const { cache } = open(memory);
  await cache.set('set', [instance]);
  for (const [read] of [await cache.get('set'), await cache.getOrSet('load', () => [instance])]) {
    expect([Object.getPrototypeOf(read), Object.keys(read)]).toEqual([Object.prototype, Object.keys(instance)]);
  }
  expect(warnings).toEqual([expect.stringMatching(new RegExp(`value\\[0\\] is an instance of ${name},.*"codecs"`))]);
});

test('an instance that loses only its methods becomes a plain object in silence', async () => {
  const warnings = watchWarnings();
  const { cache } = open(memory);
  class Colour {
    paint() {
      return '#fff'; // not #private
    }
  }
  const foreign = runInNewContext('({ list: [new Map([[1, new Date(0)]])] })');
  await cache.set('key', [new Colour(), Long.fromInt(1), foreign, new (class extends Error {})('failed')]);
  const expected = [
    {},
    { low: 1, high: 0, unsigned: false },
    { list: [new Map([[1, new Date(0)]])] },
    new Error('failed'),
  ];
  expect([await cache.get('key'), warnings]).toEqual([expected, []]);
});

test('the rest of a value with a codec comes back as structuredClone gives it', async () => {
  const { cache } = open(memory, { codecs });
  const kinds = { withBigInt: true, withBoxedValues: true, withDate: true, withMap: true, withSet: true };
  const key = fc.constantFrom('__proto__', 'constructor', 'a', '0');
  const anything = fc.anything({ ...kinds, key, withSparseArray: true, withTypedArray: true, withNullPrototype: true });
  const roundTrips = fc.asyncProperty(anything, async (value) => {
    await cache.set('key', [new Money([value]), value, ['money', 1]]);
    const [money, ...rest] = await cache.get('key');
    expect([money.cents[0], ...rest]).toEqual([...structuredClone([value, value]), ['money', 1]]);
  });
  await fc.assert(roundTrips, { seed: 3, numRuns: 200 });
});

test('a subclass of a built-in class can have a codec', async () => {
  class Day extends Date {}
  const { cache } = open(memory, { codecs: { day: { class: Day, encode: Number, decode: (time) => new Day(time) } } });
  await cache.set('key', { day: new Day(5) });
  expect(await cache.get('key')).toStrictEqual({ day: new Day(5) });
});

test('an entry whose codec is missing or fails is a miss', async () => {
  const warnings = watchWarnings();
  const { backend } = mapBackend();
  await open({ backend }, { codecs }).cache.set('key', [new Money(1)]);
  expect([await open({ backend }).cache.get('key'), warnings]).toEqual([undefined, []]);
  const decode = vi.fn().mockImplementation(() => JSON.parse('old form'));
  const { cache } = open({ backend }, { codecs: { money: { ...codecs.money, decode } } });
  expect(await cache.getOrSet('key', () => 'loaded')).toBe('loaded');
  expect(warnings).toEqual([expect.stringContaining('Codec "money" could not decode')]);
});

test.each([
  [{ encode: () => JSON.parse('{') }, 'Codec "money" could not encode value.price'],
  [{ encode() {} }, 'encode must return'],
  [{ encode: async () => 1 }, 'value.price.encode() is a promise'],
  [{ encode: (money) => ({ money }) }, 'leads back to its own instance'],
  [{ encode: () => new Money(1) }, 'more than 500 deep'],
  [{ decode: () => JSON.parse('{') }, 'Codec "money" could not decode'],
  [{ decode: async () => new Money(1) }, 'cannot be async'],
])('a faulty codec is an error, not a miss: %#', async (fault, text) => {
  const { cache } = open(memory, { codecs: { money: { ...codecs.money, ...fault } } });
  await expect(cache.getOrSet('key', () => ({ price: new Money(1) }))).rejects.toThrow(text);
});

test.each([
  [{ money: { ...codecs.money, class: new Money(1) } }, '"class" in codec "money"'],
  [{ money: { ...codecs.money, class: Date } }, 'need no codec'],
  [{ money: { class: Money, encode: String } }, '"decode" in codec "money"'],
  [{ a: codecs.money, b: codecs.money }, 'the same class'],
  [new Map(Object.entries(codecs)), 'got a Map'],
])('wrong codecs are refused at the start: %#', (given, text) => {
  expect(() => open(memory, { codecs: given })).toThrow(text);
});

test('stored values with codecs, and results of wrapped functions, open whole', async () => {
  const { backend, records } = mapBackend();
  const fixture = JSON.parse(readFileSync(new URL('fixtures/values-with-codecs.json', import.meta.url), 'utf8'));
  for (const [key, base64] of Object.entries(fixture)) records.set(key, Buffer.from(base64, 'base64'));
  const { cache } = open({ backend }, { codecs });
  const [plain, compressed] = await cache.getMany(['plain', 'compressed']);
  expect([plain.price.cents, plain.link.href, plain.query.get('a')]).toEqual([5n, 'https://example.org/', '1']);
  expect(plain.again).toBe(plain.price);
  expect([compressed[0].cents, compressed[1]]).toEqual([7, 'long '.repeat(100)]);
  const wrapped = cache.wrap('f', () => 'not found');
  const args = [1, '1', 1n, { b: [null, undefined], a: new Date(0) }, new Money(2), new Set([Buffer.from('a')])];
  expect([await wrapped(...args), await wrapped('long '.repeat(100))]).toEqual(['short key', 'hashed key']);
});
