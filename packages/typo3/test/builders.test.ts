import { createDatabase } from 'unstale/dbal';
import { createTypo3Db } from 'unstale/typo3';
import { afterAll, expect, it } from 'vitest';

const db = createDatabase({ url: 'sqlite::memory:' });
const typo3 = createTypo3Db(db);
afterAll(() => db.close());

it.each([
  ['SELECTquery', ['a', 't', ''], 'SELECT a FROM t'],
  ['SELECTquery', ['a', 't', 'b=1', 'c', 'd', 0], 'SELECT a FROM t WHERE b=1 GROUP BY c ORDER BY d LIMIT 0'],
  ['SELECTsubquery', ['a', 't', 'b=1'], 'SELECT a FROM t WHERE b=1'],
  [
    'SELECT_mm_query',
    ['*', 'l', 'm', 'f', 'AND a=1'],
    'SELECT * FROM l,m,f WHERE l.uid=m.uid_local AND f.uid=m.uid_foreign AND a=1',
  ],
  [
    'SELECT_mm_query',
    ['*', '', 'm', 'f', "android='x OR y'"],
    "SELECT * FROM m,f WHERE f.uid=m.uid_foreign AND android='x OR y'",
  ],
  [
    'SELECT_mm_query',
    ['*', 'l', 'm', '', 'a OR b ORDER BY c'],
    'SELECT * FROM l,m WHERE l.uid=m.uid_local AND (a OR b) ORDER BY c',
  ],
  ['INSERTquery', ['t', { a: 1, b: null, c: 'NOW()' }, 'x, c'], "INSERT INTO t (a,b,c) VALUES ('1',NULL,NOW())"],
  ['INSERTquery', ['t', { 'a) VALUES (`': true }], "INSERT INTO t (`a) VALUES (```) VALUES ('1')"],
  ['INSERTquery', ['t', {}], null],
  [
    'INSERTmultipleRows',
    ['t', ['a', 'b'], [[null, '1+1'], { b: 2, a: 'x' }], ['b']],
    "INSERT INTO t (a, b) VALUES (NULL, 1+1), ('x', 2)",
  ],
  ['INSERTmultipleRows', ['t', ['a'], []], null],
  [
    'UPDATEquery',
    ['t', 'uid=1', { a: new Date(0), b: 'b+1' }, ['b']],
    "UPDATE t SET a='1970-01-01 00:00:00',b=b+1 WHERE uid=1",
  ],
  ['DELETEquery', ['t', ''], 'DELETE FROM t'],
  ['TRUNCATEquery', ['t'], 'TRUNCATE TABLE t'],
  ['quoteStr', ['O\'Hara "x" \\ \n\0', 't'], 'O\\\'Hara \\"x\\" \\\\ \\n\\0'],
  ['fullQuoteStr', ["O'Hara", 't'], "'O\\'Hara'"],
  ['fullQuoteStr', [5, 't'], "'5'"],
  ['fullQuoteStr', [false, 't'], "'0'"],
  ['fullQuoteStr', [null, 't'], "''"],
  ['fullQuoteStr', [null, 't', true], 'NULL'],
  ['fullQuoteArray', [{ a: "'", b: 'NOW()', c: null }, 't', 'b', true], { a: "'\\''", b: 'NOW()', c: 'NULL' }],
  ['fullQuoteArray', [['a', 'b'], 't', true], ["'a'", "'b'"]],
  ['escapeStrForLike', ["5%_'\\", 't'], "5\\%\\_'\\"],
  ['cleanIntArray', [['7 up', -2.9, 'x', null, true, ' 1e3', '-0']], [7, -2, 0, 0, 1, 1000, 0]],
  ['cleanIntArray', [{ a: '1 OR 1' }], { a: 1 }],
  ['cleanIntList', ['3x,,b, -4'], '3,0,0,-4'],
  ['cleanIntList', [''], '0'],
  ['listQuery', ['groups', 4, 't'], "FIND_IN_SET('4',groups)"],
  [
    'searchQuery',
    [['x', '5%'], ['a', 'b'], 't'],
    "(t.a LIKE '%x%' OR t.b LIKE '%x%') AND (t.a LIKE '%5\\%%' OR t.b LIKE '%5\\%%')",
  ],
  ['stripOrderBy', [' order by ORDER BY a'], 'a'],
  ['stripGroupBy', ['Group By a'], 'a'],
  [
    'splitGroupOrderLimit',
    ["a=' LIMIT ' AND b IN (SELECT c FROM t LIMIT 1) GROUP BY d order by e LIMIT 2"],
    { WHERE: "a=' LIMIT ' AND b IN (SELECT c FROM t LIMIT 1)", GROUPBY: 'd', ORDERBY: 'e', LIMIT: '2' },
  ],
])('%s(%j)', (method, args, expected) => {
  expect(typo3[method](...args)).toEqual(expected);
});

it.each([
  ['UPDATEquery', ['t', undefined, { a: 1 }], /where clause must be a string/],
  ['DELETEquery', ['t', 5], /where clause must be a string/],
  ['INSERTquery', ['t', { a: { nested: 1 } }], /an object as SQL text/],
  ['INSERTmultipleRows', ['t', ['a', 'b'], [{ a: 1 }]], /no "b"/],
  ['listQuery', ['groups', '1,2', 't'], /comma/],
])('%s refuses %j', (method, args, message) => {
  expect(() => typo3[method](...args)).toThrow(message);
});

it('keeps a field named __proto__', () => {
  expect(Object.entries(typo3.fullQuoteArray(JSON.parse('{"__proto__":1}'), 't'))).toEqual([['__proto__', "'1'"]]);
});

it('remembers the last built query only when asked to', () => {
  const own = createTypo3Db(db);
  own.TRUNCATEquery('a');
  expect(own.debug_lastBuiltQuery).toBe('');
  own.store_lastBuiltQuery = true;
  own.TRUNCATEquery('b');
  expect(own.debug_lastBuiltQuery).toBe('TRUNCATE TABLE b');
});

it('needs a database', () => {
  expect(() => createTypo3Db('sqlite:site.db')).toThrow(/createDatabase/);
});
