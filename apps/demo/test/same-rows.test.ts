import { describe, expect, it } from 'vitest';
import { countStaleRows, fingerprint, matchesDriverRows } from '../src/measuring/same-rows.js';

describe('fingerprint', () => {
  it('tells apart names, values and types', () => {
    const rows = [1, '1', 1n, 2, null, 'null', Buffer.from('1'), Buffer.from([255]), Buffer.from([254])].map((a) => ({
      a,
    }));
    const prints = [...rows, { b: 1 }].map((row) => fingerprint([row], 'SELECT 1'));
    expect(new Set(prints).size).toBe(prints.length);
  });

  it('minds the order only when the query does', () => {
    const rows = [{ a: 1 }, { a: 2 }];
    expect(fingerprint(rows, 'SELECT a')).toBe(fingerprint(rows.toReversed(), 'SELECT a'));
    expect(fingerprint(rows, 'order\nby a')).not.toBe(fingerprint(rows.toReversed(), 'order\nby a'));
  });
});

it('counts changed, missing and surplus rows as stale', () => {
  const [a, b, c] = [{ n: 1 }, { n: 2 }, { n: 3 }];
  expect(countStaleRows([a, b], [a, b])).toBe(0);
  expect(countStaleRows([a, b], [a, c])).toBe(1);
  expect(countStaleRows([a], [a, b, c])).toBe(2);
  expect(countStaleRows([a, b], [])).toBe(2);
});

describe('matchesDriverRows', () => {
  it.each([
    [1, 1n],
    [1, 't'],
    ['4.90', 4.9],
    ['5314.21', 5314.209999999],
    [1.1, 1.100000023841858],
    ['2024-01-02 03:04:05', '2024-01-02 03:04:05+00'],
    ['2024-01-02 03:04:05.500', '2024-01-02 03:04:05.5'],
    ['en', 'en  '],
    [Buffer.from('a'), Buffer.from('a')],
    [null, null],
  ])('takes %o for %o', (ours, drivers) => expect(matchesDriverRows([[ours]], [[drivers]])).toBe(true));

  it.each([
    [1, 2],
    [1, 1.2],
    [0, 't'],
    ['4.90', 4.91],
    [null, 0],
    ['', null],
    ['a', 'A'],
    [9007199254740993n, 9007199254740992n],
    ['2024-01-02 03:04:05', '2024-01-02 03:04:06'],
    [Buffer.from([255]), Buffer.from([254])],
  ])('does not take %o for %o', (ours, drivers) => expect(matchesDriverRows([[ours]], [[drivers]])).toBe(false));

  it('notices a missing row', () => expect(matchesDriverRows([[1]], [[1], [2]])).toBe(false));
});
