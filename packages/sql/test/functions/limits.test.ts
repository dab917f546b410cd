import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import { compile } from '../../src/index.js';
import { useEngine } from './engines.js';

const nested = (form, depth, start) => Array.from({ length: depth }).reduce((sql) => form.replace('#', sql), start);

/** Forms whose translation needs the marked argument more than once. */
const REPEATING = [
  "NULLIF(#, 'x')",
  'SUBSTRING(#, n)',
  "SUBSTRING_INDEX(#, 'o', n)",
  'LOWER(#)',
  "GREATEST(#, 'a')",
  'LPAD(#, 9, piece)',
  'CONCAT_WS(#, n, NULL)',
  'SQRT(#)',
  'SEC_TO_TIME(TIME_TO_SEC(#))',
  "DATE_FORMAT(#, '%Y-%m-%U')",
  '(# + INTERVAL n MONTH)',
  "JSON_SET(#, '$.a', 1)",
];

for (const name of ['sqlite', 'postgres']) {
  describe.runIf(name === 'sqlite' || isInstalled(name))(name, () => {
    const engine = useEngine(name);

    it.each(REPEATING)('translates %s to text in proportion to its depth', async (form) => {
      const statement = (depth) => `SELECT ${nested(form, depth, 'words')} AS value FROM samples`;
      const size = async (depth) => (await engine.db.translate(statement(depth))).sql.length;
      expect(await size(20)).toBeLessThan(3 * (await size(10)));
      expect(await engine.db.query(statement(6))).toHaveLength(8);
    });

    it('keeps an aggregate with its own query, however long its text', async () => {
      const count = nested('(# + COUNT(*) * 0)', 30, 'COUNT(*)');
      expect(await engine.db.query(`SELECT NULLIF(${count}, 0.5) AS size FROM samples`)).toEqual([{ size: 8 }]);
    });

    it('reads a JSON document of several megabytes', async () => {
      const document = JSON.stringify({ text: 'é'.repeat(2_000_000), last: 7 });
      expect(await engine.db.query("SELECT JSON_VALUE(?, '$.last') AS last", [document])).toEqual([{ last: '7' }]);
    });

    it('names a function that is given too few arguments', async () => {
      await expect(engine.db.query("SELECT LPAD('a')")).rejects.toThrow(/LPAD takes 2 to 3 arguments/);
    });

    it.runIf(name === 'sqlite')('stops a regular expression that backtracks without end', async () => {
      await expect(engine.db.query("SELECT ? REGEXP '^(a+)+$'", [`${'a'.repeat(80)}!`])).rejects.toThrow(/backtracked/);
      expect(await engine.db.query("SELECT 'aaa' REGEXP '^(a+)+$' AS found")).toEqual([{ found: 1 }]);
    });

    it('counts from the end of a JSON array', async () => {
      const rows = await engine.db.query("SELECT JSON_EXTRACT('[1, 2, 3]', '$[last-1]') AS item");
      expect(rows).toEqual([{ item: '2' }]);
    });

    it('computes a window function over all rows, beside a long argument', async () => {
      const rows = await engine.db.query(
        "SELECT SUBSTRING(LOWER(LOWER('ABCDEFGH')), ROW_NUMBER() OVER (ORDER BY id), 1) AS letter FROM samples ORDER BY id",
      );
      expect(rows.map(({ letter }) => letter).join('')).toBe('abcdefgh');
    });

    it.runIf(name === 'postgres')('refuses what would change its meaning in a subquery', async () => {
      await expect(engine.db.query('SELECT SHA1(RAND()) FROM samples')).rejects.toThrow(/SHA1 of RAND/);
      await expect(engine.db.query('SELECT SHA1(LAG(words) OVER ()) FROM samples')).rejects.toThrow(/SHA1 of a window/);
    });
  });
}

it('refuses nesting that an aggregate would multiply without bound', () => {
  const sql = `SELECT ${nested('SQRT(#)', 40, 'COUNT(*)')}`;
  expect(() => compile(sql, { dialect: 'postgres' })).toThrow(expect.objectContaining({ code: 'SQL_TOO_DEEP' }));
});
