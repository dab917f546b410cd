import assert from 'node:assert/strict';
import { mustNotLoad } from './paused-loader.js';
import type { Cases } from './cache-fixture.js';

function sampleValues(): unknown[] {
  const twice = { seen: 'twice' };
  const cycle: Record<string, unknown> = { name: 'cycle' };
  cycle.self = cycle;
  return [
    ...[false, 0, -0, '', null, NaN, -Infinity, 2n ** 80n, 'ü🍰\0', 'lone \ud800', '\ufeffmark'],
    ...[new Date(86_400_000), /a+/gi, new Map([[1, new Set(['a'])]]), new Float32Array([1.5]), new ArrayBuffer(3)],
    ...[[twice, twice], cycle, { gap: undefined }, [undefined], new Array(3), Object.assign([1], { extra: 2 })],
    JSON.parse('{"__proto__": {"polluted": true}, "toJSON": 1}'),
    { rows: [{ id: 1, at: new Date(0), price: '1.50', nothing: null }] },
    new (class Point {
      x = 1;
    })(),
  ];
}

const AWKWARD_NAMES = [
  ...['a', 'A', 'a ', ' a', 'a\0', 'a\0b', 'a\r\nb', '~c', '~f', '~ta', '~e"a"', '{a}', '*', "'; --", '__proto__'],
  ...['\ud800', '\ud801', '\ufffd', 'é', 'e\u0301', 'x'.repeat(4096), `${'x'.repeat(4095)}y`, '€'.repeat(1365)],
];

export const valueCases: Cases = {
  async 'gives values back as structuredClone would'(fixture) {
    for (const cache of [fixture.cache, fixture.manager({ compression: true }, { secret: 's' }).getCache('main:2')]) {
      for (const [index, value] of sampleValues().entries()) {
        const expected = structuredClone(value);
        await cache.set(`set ${index}`, value);
        assert.deepEqual(await cache.get(`set ${index}`), expected);
        assert.deepEqual(await cache.getOrSet(`load ${index}`, () => value), expected);
        assert.deepEqual(await cache.getOrSet(`load ${index}`, mustNotLoad), expected);
        assert.equal(await cache.has(`load ${index}`), true);
      }
    }
  },

  async 'keeps URLs, and instances that have a codec'(fixture) {
    class Money {
      constructor(readonly cents: bigint) {}
    }
    const money = { class: Money, encode: ({ cents }: Money) => cents, decode: (cents: bigint) => new Money(cents) };
    const value = { prices: new Map([['net', new Money(5n)]]), link: new URL('https://example.org/'.padEnd(300, 'a')) };
    for (const compression of [false, true]) {
      const cache = fixture.manager({ compression }, { codecs: { money } }).getCache<typeof value>('main');
      await cache.set('key', value);
      for (const read of [await cache.get('key'), await cache.get('key')]) {
        assert.deepEqual([read?.prices, read?.link.href], [value.prices, value.link.href]);
      }
    }
  },

  async 'keeps an object that occurs twice one object'({ cache }) {
    const twice = {};
    await cache.set('key', [twice, twice]);
    const [first, second] = (await cache.get('key')) as unknown[];
    assert.equal(first, second);
  },

  async 'is not changed through a value that was set, loaded or read'({ cache }) {
    for (const extra of [undefined, new Map()]) {
      const make = () => ({ list: [{ n: 1 }], bytes: Buffer.from('abc'), at: new Date(5), extra });
      const spoil = (value: unknown) => {
        const { list, bytes, at } = value as ReturnType<typeof make>;
        list[0]!.n = 2;
        bytes.fill(0);
        at.setTime(6);
      };
      const value = make();
      const stored = cache.set('set', value);
      spoil(value);
      await stored;
      spoil(await cache.get('set'));
      spoil(await cache.getOrSet('loaded', make));
      assert.deepEqual(await cache.getMany(['set', 'loaded']), [make(), make()]);
      await cache.flush();
    }
  },

  async 'refuses functions and undefined, and keeps what it had'({ cache }) {
    await cache.set('key', 'kept');
    for (const value of [() => 1, { nested: [() => 1] }, Symbol('s'), undefined]) {
      await assert.rejects(cache.set('key', value), { code: 'INVALID_VALUE' });
    }
    await assert.rejects(cache.setMany({ key: 'new', other: () => 1 }), { code: 'INVALID_VALUE' });
    assert.equal(await cache.get('key'), 'kept');
  },

  async 'stores a value of 3 MB'({ cache }) {
    const large = Array.from({ length: 300_000 }, (_, index) => String(index).padStart(10)).join('');
    await cache.set('set', large);
    await cache.getOrSet('loaded', () => large);
    assert.ok((await cache.getMany(['set', 'loaded'])).every((value) => value === large));
  },

  async 'tells awkward keys and tags apart'({ cache }) {
    await cache.setMany(AWKWARD_NAMES.map((name, index) => ({ key: name, value: index, tags: [name] })));
    const expected: unknown[] = AWKWARD_NAMES.map((_name, index) => index);
    for (const [index, name] of AWKWARD_NAMES.entries()) {
      assert.deepEqual(await cache.getMany(AWKWARD_NAMES), expected);
      await cache.flushByTag(name);
      expected[index] = undefined;
    }
    assert.deepEqual(await cache.getMany(AWKWARD_NAMES), expected);
  },

  async 'expires entries at their lifetime, which may be fractional, long or unlimited'(fixture) {
    const day = 86_400;
    const lifetimes = { brief: 100.5, usual: undefined, month: 31 * day, decades: 50 * 365 * day, unlimited: 0 };
    const keys = Object.keys(lifetimes);
    await fixture.cache.setMany(Object.entries(lifetimes).map(([key, lifetime]) => ({ key, value: key, lifetime })));
    for (const [gone, seconds] of [0, 100.5, 3600, 31 * day, 50 * 365 * day].entries()) {
      fixture.advanceClock(seconds);
      assert.deepEqual((await fixture.cache.getMany(keys)).filter(Boolean), keys.slice(gone));
    }
  },

  async 'answers batches in key order'({ cache }) {
    const keys = Array.from({ length: 1500 }, (_, index) => `key ${index}`);
    await cache.setMany(new Map(keys.map((key, index) => [key, index])));
    await cache.removeMany(keys.filter((_key, index) => index % 2));
    const expected = keys.map((_key, index) => (index % 2 ? undefined : index));
    assert.deepEqual(await cache.getMany([...keys, keys[0]!]), [...expected, 0]);
    assert.deepEqual(await cache.getMany([]), []);
  },

  async 'gives overlapping calls their own results'({ cache }) {
    const roundTrip = async (_: unknown, index: number) => {
      await cache.set(`key ${index}`, index, { tags: ['shared', `own ${index}`] });
      assert.equal(await cache.get(`key ${index}`), index);
    };
    await Promise.all(Array.from({ length: 100 }, roundTrip));
  },

  async 'keeps caches and prefixes apart'(fixture) {
    const manager = fixture.manager();
    const neighbours = [
      manager.getCache('main:2'),
      fixture.manager({}, { prefix: `${Math.random()}` }).getCache('main'),
    ];
    for (const cache of neighbours) await cache.set('key', 'theirs', { tags: ['tag'] });
    const cache = manager.getCache('main');
    assert.deepEqual(await cache.getMany(['key', '2:key']), [undefined, undefined]);
    await Promise.all([cache.remove('key'), cache.flushByTag('tag'), cache.flush(), cache.collectGarbage()]);
    for (const neighbour of neighbours) assert.equal(await neighbour.get('key'), 'theirs');
  },
};
