import fc from 'fast-check';
import { expect, test } from 'vitest';
import { RecentMap } from '../src/recent-map.js';

const KEYS = Array.from({ length: 30 }, (_, index) => `key ${index}`);

test('it gives the latest value or none, and stays within its bound', () => {
  const step = fc.tuple(
    fc.constantFrom('get', 'set', 'delete'),
    fc.constantFrom(...KEYS),
    fc.integer({ min: 1, max: 60 }),
  );
  const property = fc.property(fc.array(step, { maxLength: 200, size: 'max' }), (steps) => {
    const [recent, model] = [new RecentMap<number>(100, (_key, size) => size), new Map()];
    for (const [action, key, size] of steps) {
      if (action === 'get') expect([undefined, model.get(key)]).toContain(recent.get(key));
      else for (const map of [recent, model]) map[action](key, size);
      if (action === 'set') expect(recent.get(key)).toBe(size <= 50 ? size : undefined);
    }
    expect(KEYS.reduce((held, key) => held + (recent.get(key) ?? 0), 0)).toBeLessThanOrEqual(100);
  });
  fc.assert(property, { seed: 1 });
});

test('a key that is in use outlasts a stream of others', () => {
  const recent = new RecentMap<string>(10, () => 1);
  recent.set('hot', 'kept');
  for (const key of KEYS) {
    recent.set(key, 'passing');
    expect(recent.get('hot')).toBe('kept');
  }
  expect(recent.get(KEYS[0])).toBeUndefined();
});

test('clearing empties both generations', () => {
  const recent = new RecentMap<string>(10, () => 1);
  for (const key of KEYS) recent.set(key, 'held');
  recent.clear();
  expect(KEYS.filter((key) => recent.get(key))).toEqual([]);
});
