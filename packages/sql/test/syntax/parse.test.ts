import { compile, parse, SqlSyntaxError } from 'unstale/sql';
import { describe, expect, test } from 'vitest';
import { MAX_CHAIN, MAX_NESTING, MAX_SQL_LENGTH } from '../../src/parse/limits.js';

function errorOf(sql) {
  try {
    parse(sql);
  } catch (error) {
    return error;
  }
}

const expressionOf = (text) => parse(`SELECT ${text}`).items[0].expression;

test('the tree is frozen throughout', () => {
  const tree = parse('SELECT a + 1 FROM t');
  expect(() => (tree.items[0].expression.left.name = 'b')).toThrow(TypeError);
  expect(() => tree.items.pop()).toThrow(TypeError);
});

test.each([
  ['a OR b XOR c AND d', 'a OR (b XOR (c AND d))'],
  ['NOT a = b', 'NOT (a = b)'],
  ['!a = b', '(NOT a) = b'],
  ['a = b LIKE c', 'a = (b LIKE c)'],
  ['a BETWEEN b AND c AND d', '(a BETWEEN b AND c) AND d'],
  ['a | b & c << d + e * f ^ g', 'a | (b & (c << (d + (e * (f ^ g)))))'],
  ['a - b - c', '(a - b) - c'],
  ['a--1', 'a - (-1)'],
  ['INTERVAL 1 DAY + a', 'DATE_ADD(a, INTERVAL 1 DAY)'],
  ['t.1st + t.select', '`t`.`1st` + `t`.`select`'],
  ['1 /*! + 2 */ /*!80000 + 3 */ /* + 4 */', '1 + 2'],
])('%s is read as %s', (text, meaning) => {
  expect(expressionOf(text)).toEqual(expressionOf(meaning));
});

describe('errors', () => {
  test('give line, column and a caret', () => {
    const error = errorOf('SELECT a\r\nFROM t\r\nWHERE = 1\r\nLIMIT 1');
    expect(error).toBeInstanceOf(SqlSyntaxError);
    expect(error).toMatchObject({ code: 'SQL_SYNTAX', line: 3, column: 7 });
    expect(error.message).toBe('Expected an expression but found "=" at line 3, column 7:\nWHERE = 1\n      ^');
  });

  test('show only the neighbourhood in a long line', () => {
    const [, excerpt, caret] = errorOf(`SELECT ${'a, '.repeat(5000)}] FROM t`).message.split('\n');
    expect(excerpt.length).toBeLessThan(130);
    expect(excerpt[caret.length - 1]).toBe(']');
  });

  test.each([
    ['', /Expected a statement/],
    ["SELECT 'a", /quote is never closed/],
    ['SELECT 1 /* a', /comment is never closed/],
    ['SELECT 1 AS order', /reserved word/],
    ['SELECT 1; SELECT 2', /Only one statement/],
    ['SELECT ?, :a', /:a is mixed with \?/],
    ['SELECT * FROM (SELECT 1)', /alias for the subquery/],
    ['SELECT * FROM a LEFT JOIN b', /ON or USING/],
    ["SELECT a INTO OUTFILE 'x'", /INTO is not supported/],
    [42, /must be a string/],
  ])('%j is refused', (sql, message) => expect(errorOf(sql).message).toMatch(message));
});

describe('limits', () => {
  const nest = (open, close, depth) => `SELECT ${open.repeat(depth)}1${close.repeat(depth)}`;
  const NESTINGS = [
    ['(', ')'],
    ['ABS(', ')'],
    ['NOT ', ''],
    ['- ', ''],
    ['(SELECT ', ')'],
    ['* FROM (SELECT ', ') t'],
    ['CASE WHEN 1 THEN ', ' END'],
    ['1 + ', ''],
  ];

  test.each(NESTINGS)('%s… nested without end is refused', (open, close) => {
    expect(errorOf(nest(open, close, 100_000)).code).toBe('SQL_TOO_DEEP');
  });

  test.each(NESTINGS)('%s… compiles at the greatest depth that parses', (open, close) => {
    let depth = MAX_CHAIN + 1;
    while (errorOf(nest(open, close, depth))) depth -= 10;
    expect(depth).toBeGreaterThan(MAX_NESTING / 5);
    for (const dialect of ['mysql', 'sqlite', 'postgres'])
      expect(compile(nest(open, close, depth), { dialect }).kind).toBe('select');
  });

  test('chains inside parentheses add up', () => {
    const chain = ' + 1'.repeat(MAX_CHAIN - 1);
    expect(errorOf(`SELECT ((1${chain})${chain})`).code).toBe('SQL_TOO_DEEP');
  });

  test('text beyond the size limit is refused unread', () => {
    expect(errorOf(']'.repeat(MAX_SQL_LENGTH + 1)).code).toBe('SQL_TOO_LARGE');
  });
});
