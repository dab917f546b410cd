import fc from 'fast-check';
import { expect, it } from 'vitest';
import { typeParsers } from '../src/drivers/postgres/values.js';
import { formatDecimal } from '../src/rows/decimal.js';
import { objectMaker } from '../src/rows/objects.js';
import { effectsOf } from '../src/statements/native-text.js';

it.each([
  [1.005, 2, '1.01'],
  [-1.005, 2, '-1.01'],
  [-0.001, 2, '0.00'],
  [0.1 + 0.2, undefined, '0.3'],
  [1e21, 1, '1000000000000000000000.0'],
  [1e-7, 8, '0.00000010'],
  [2n ** 60n, 2, '1152921504606846976.00'],
  ['3.3333333333333333', 4, '3.3333'],
  ['99.995', 2, '100.00'],
  ['2.5', 0, '3'],
  ['NaN', 2, 'NaN'],
])('prints %s with scale %s as %s', (value, scale, text) => {
  expect(formatDecimal(value, scale)).toBe(text);
});

it('gives back any decimal of up to 15 digits that went through a double', () => {
  const units = fc.bigInt({ min: 1n - 10n ** 15n, max: 10n ** 15n - 1n });
  const property = fc.property(units, fc.integer({ min: 1, max: 20 }), (value, scale) => {
    const digits = String(value < 0n ? -value : value).padStart(scale + 1, '0');
    const text = `${value < 0n ? '-' : ''}${digits.slice(0, -scale)}.${digits.slice(-scale)}`;
    expect(formatDecimal(Number(text), scale)).toBe(text);
  });
  fc.assert(property, { seed: 1, numRuns: 2000 });
});

it.each([
  ['838:59:59', '838:59:59'],
  ['1 day 02:00:00.5', '26:00:00.5'],
  ['-1 days +02:00:00', '-22:00:00'],
  ['3 days', '72:00:00'],
  ['1 mon', '1 mon'],
])("reads PostgreSQL's interval %s as %s", (text, time) => {
  expect(typeParsers.getTypeParser(1186)(text)).toBe(time);
});

it.each([
  ['SELECT count(*) FROM t WHERE a IN (1)', false],
  ['SHOW TABLES', false],
  ['PRAGMA page_count', false],
  ['WITH gone AS (DELETE FROM t RETURNING *) SELECT * FROM gone', true],
  ['SELECT * INTO copy FROM t', true],
  ['SELECT 1; TRUNCATE t', true],
  ['SELECT "my function"(1)', true],
  ['SELECT bump /* */ (1)', true],
  ['SELECT bump -- count\n(1)', true],
  ['SELECT évaluer(1)', true],
  ['SELECT my.count(1)', true],
  ['EXPLAIN ANALYZE UPDATE t SET a = 1', true],
  ['CALL tidy', true],
])('takes native %j for a possible write: %s', (sql, writes) => {
  expect(effectsOf(sql, undefined, undefined).writes).toEqual(writes ? 'all' : []);
});

it('makes the same objects before and after it generates code, whatever the names', () => {
  const name = fc.oneof(
    fc.string({ unit: 'binary' }),
    fc.constantFrom('__proto__', '0', 'a', '"}); throw 1; ({"', '\\'),
  );
  const property = fc.property(fc.array(name), (names) => {
    const make = objectMaker(names.map((name) => ({ name })));
    const values = names.map((_, at) => ({ at }));
    const expected = Object.entries(Object.fromEntries(names.map((name, at) => [name, { at }])));
    for (const count of [1, 200]) expect(Object.entries(make(new Array(count).fill(values))[0]!)).toEqual(expected);
  });
  fc.assert(property, { seed: 1 });
});
