import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import { compile } from '../../src/index.js';
import { useEngine } from './engines.js';

/** Long enough that a translation which repeats it would rather compute it once, in a subquery. */
const PADDING = 'x'.repeat(400);

const LOOKALIKES = ['random(1)', 'gen_random_uuid()', 'nextval(1)', 'count(*)', 'max(1)', 'f() OVER (', 'a/b'];

const FORMS = [
  `JSON_LENGTH('["#"]')`,
  `JSON_KEYS('{"#": 1}')`,
  `JSON_VALID('"#"')`,
  `JSON_SET('{}', '$.a', '#')`,
  "CRC32(CONCAT(?, 'pick #'))",
  "SHA1('#')",
  "CONV('#', 36, 10)",
  `NULLIF(CONCAT(?, '${PADDING} #'), 'a')`,
  "CAST(CONCAT(?, ' #') AS DATE)",
  "FLOOR(LENGTH('#') * 0.5)",
];

describe.each(['sqlite', 'postgres'])('for %s', (dialect) => {
  const translate = (expression) => compile(`SELECT ${expression} AS value`, { dialect }).sql;

  it.each(FORMS)('text that looks like SQL does not change the translation of form %#', (form) => {
    for (const text of LOOKALIKES) {
      const harmless = 'q'.repeat(text.length);
      const expected = translate(form.replace('#', harmless))
        .replaceAll(harmless, text)
        .replaceAll(Buffer.from(harmless).toString('hex'), Buffer.from(text).toString('hex'));
      expect(translate(form.replace('#', text))).toBe(expected);
    }
  });
});

it.each([
  ["SHA1(CONCAT('a', UUID()))", /SHA1 of RAND\(\) or UUID\(\)/],
  ['CRC32((SELECT RAND()))', /CRC32 of RAND/],
  ["JSON_SET(doc, '$.a', RAND())", /JSON function of RAND/],
  ['SHA1(COUNT(*) + 1)', /SHA1 of a window function or COUNT/],
  ['SHA1(CONCAT(SUM(1), MAX(id)))', /SHA1 of a window function or COUNT/],
  ['CONV(ROW_NUMBER() OVER (), 10, 2)', /CONV of a window function/],
])('PostgreSQL refuses %s, which would change its meaning in a subquery', (expression, message) => {
  expect(() => compile(`SELECT ${expression} FROM samples`, { dialect: 'postgres' })).toThrow(message);
});

for (const name of ['sqlite', 'postgres']) {
  describe.runIf(name === 'sqlite' || isInstalled(name))(name, () => {
    const engine = useEngine(name);
    const values = async (sql) => (await engine.db.query(sql)).map(({ value }) => value);

    it('reads JSON that names a random function', async () => {
      expect(await values(`SELECT JSON_LENGTH('["random(1)"]') AS value`)).toEqual([1]);
    });

    it("keeps a window function or COUNT(*) out of another argument's subquery", async () => {
      const long = (number) => `CONCAT('${PADDING}', ${number})`;
      const compared = (other) => `SELECT NULLIF(${long(8)}, ${long(other)}) IS NULL AS value FROM samples`;
      expect(await values(compared('COUNT(*)'))).toEqual([1]);
      expect(await values(`${compared('ROW_NUMBER() OVER (ORDER BY id)')} ORDER BY id`)).toEqual([
        0, 0, 0, 0, 0, 0, 0, 1,
      ]);
    });

    it("takes a subquery's aggregate for the subquery's own", async () => {
      expect(await values('SELECT CRC32((SELECT COUNT(*) FROM samples)) = CRC32(8) AS value')).toEqual([1]);
    });

    it('rounds a quotient of decimals as an exact number', async () => {
      expect(await values('SELECT FLOOR(0.3 / 0.1) AS value')).toEqual([3]);
    });
  });
}
