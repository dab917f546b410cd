import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import fc from 'fast-check';
import { afterAll, describe, expect, it } from 'vitest';
import { parseQueries, readQueries } from '../src/input/query-file.js';

const brief = (text) => parseQueries(text).map(({ name, sql, params }) => [name, sql, params]);

describe('parseQueries', () => {
  it('reads names and params, both optional and in any order', () => {
    const text = `-- Queries of the shop
-- name: by id
-- params: [42]
SELECT * FROM a WHERE id = ?;

SELECT 2;;
--PARAMS : {"n": "x; y"}
# Name: last
SELECT :n -- no semicolon`;
    expect(brief(text)).toEqual([
      ['by id', 'SELECT * FROM a WHERE id = ?', [42]],
      ['query 2', 'SELECT 2', undefined],
      ['last', 'SELECT :n', { n: 'x; y' }],
    ]);
    expect(parseQueries(text).map(({ line }) => line)).toEqual([4, 6, 9]);
  });

  it.each([
    `SELECT 'a;b', "c;d", \`e;f\``,
    `SELECT 'it''s; \\'fine;'`,
    `SELECT '-- name: no; ', 1`,
    `SELECT 1 -- it's; a comment\n + 2`,
    `SELECT 1 # so; is this\n + 2`,
    `SELECT /* and;\n-- name: this */ 1`,
    `SELECT 5--3`,
    `SELECT 1 /*!50000 + 1 */`,
  ])('keeps %j whole', (sql) => {
    expect(parseQueries(`${sql};\nSELECT 9;`).map((query) => query.sql)).toEqual([sql, 'SELECT 9']);
  });

  it('ends a query at the next name when its semicolon or closing quote is missing', () => {
    expect(brief("-- name: a\nSELECT 1\n\n-- name: b\nSELECT 'open;\n-- name: c\nSELECT 'x';")).toEqual([
      ['a', 'SELECT 1', undefined],
      ['b', "SELECT 'open;", undefined],
      ['c', "SELECT 'x'", undefined],
    ]);
  });

  it('leaves out a query that is commented out', () => {
    expect(brief('/*\n-- name: old\nSELECT 1;\n*/\n-------\nSELECT 2;')).toEqual([['query 1', 'SELECT 2', undefined]]);
  });

  it.each([
    ['[1,]', /params on line 2/],
    ['[“curly”]', /straight double quotes/],
    ['42', /single value/],
    ['[9007199254740993]', /too large/],
  ])('blames only one query for the params %s', (params, message) => {
    const [broken, fine] = parseQueries(`-- name: a\n-- params: ${params}\nSELECT ?;\nSELECT 1;`);
    expect(broken.problem).toMatch(message);
    expect(fine).toMatchObject({ sql: 'SELECT 1', problem: undefined });
  });

  it('reports a name with no SQL', () => {
    expect(parseQueries('-- name: a\n-- name: b\nSELECT 1')).toMatchObject([
      { name: 'a', problem: 'No SQL follows its name.' },
      { name: 'b', problem: undefined },
    ]);
  });

  it('gives back whatever text stands in literals and params', () => {
    const texts = fc.array(fc.string({ unit: fc.constantFrom(...`';"\`\\-#/* a:`) }), { maxLength: 5 });
    const property = fc.property(texts, (values) => {
      const queries = values.map((value, index) => [
        `q${index}`,
        `SELECT '${value.replace(/['\\]/g, '\\$&')}'`,
        [value],
      ]);
      const file = queries.map(
        ([name, sql, params]) => `-- name: ${name}\n-- params: ${JSON.stringify(params)}\n${sql};`,
      );
      expect(brief(file.join('\n'))).toEqual(queries);
    });
    fc.assert(property, { seed: 1 });
  });
});

describe('readQueries', () => {
  const folder = mkdtempSync(join(tmpdir(), 'unstale-queries-'));
  afterAll(() => rmSync(folder, { recursive: true }));
  const saved = (bytes) => {
    writeFileSync(join(folder, 'queries.sql'), bytes);
    return join(folder, 'queries.sql');
  };
  const text = '-- name: café\r\n-- params: ["é"]\r\n\r\nSELECT ?;\r\n';
  const expected = [{ name: 'café', sql: 'SELECT ?', params: ['é'] }];

  it.each(['utf8', 'utf16le'] as const)('reads %s with a byte-order mark and CRLF', async (encoding) => {
    expect(await readQueries(saved(Buffer.from(`\ufeff${text}`, encoding)))).toMatchObject(expected);
  });

  it('asks for the code page instead of guessing it', async () => {
    const path = saved(Buffer.from(text, 'latin1'));
    await expect(readQueries(path)).rejects.toThrow(/Line 1 .* --encoding windows-1252/);
    expect(await readQueries(path, 'windows-1252')).toMatchObject(expected);
  });

  it.each([
    ['-- nothing\n', /holds no queries/],
    ['SELECT 1;'.repeat(201), /at most 200/],
    [' '.repeat(1_000_001), /larger than 1 MB/],
  ])('refuses a file that it cannot use (%#)', async (content, message) => {
    await expect(readQueries(saved(content))).rejects.toThrow(message);
  });
});
