import { createHash } from 'node:crypto';
import { isInstalled } from '@unstale/testing';
import Sqlite from 'better-sqlite3';
import { describe, expect, it } from 'vitest';
import { collationOf, GENERAL } from '../../src/collation/collations.js';
import { textIndexKey } from '../../src/collation/index-key.js';
import * as fold from '../../src/collation/letter-case.js';
import * as postgres from '../../src/collation/postgres-fold.js';
import { useEngine } from './engines.js';

const codes = Array.from({ length: 0xffff }, (_, at) => at + 1).filter((code) => code < 0xd800 || code > 0xdfff);
const EVERY_CHARACTER = [...codes, 0x10400, 0x10428, 0x1f600, 0x10ffff]
  .map((code) => String.fromCodePoint(code))
  .join('');

const OTHERS = ['latin1_swedish_ci', 'unicode_ci', 'unicode_520_ci', 'uca1400_nopad_ai_ci'];

/** The code points at which two texts disagree, which reads better than a difference of 60,000 characters. */
function disagreements(actual, expected) {
  const [left, right] = [[...actual], [...expected]];
  return [...EVERY_CHARACTER].filter((_, at) => left[at] !== right[at]).map((one) => one.codePointAt(0).toString(16));
}

it('folds case and accents, and keeps the length', () => {
  expect(GENERAL.fold('Straße café Ёж й 😀 ')).toBe('STRASE CAFE ЕЖ Й \ufffd ');
  expect(GENERAL.fold('e\u0301')).toBe('E\u0301');
  expect(fold.upperCase('straße')).toBe('STRAßE');
});

it.each(['', ...OTHERS])('an index on SQLite has the exact key under "%s", or a blob', (collation) => {
  const rules = collationOf({ collation });
  const sqlite = new Sqlite(':memory:');
  const keyOf = sqlite.prepare(`SELECT ${textIndexKey('sqlite', rules, '@text')}`).pluck();
  const wrong = [...EVERY_CHARACTER].filter((one) => {
    const key = keyOf.get({ text: `a${one} ` });
    return typeof key === 'string' && key !== rules.key(`a${one} `);
  });
  sqlite.close();
  expect(wrong).toEqual([]);
});

it('keeps the expressions that stored indexes have', () => {
  const digest = (collation) =>
    createHash('sha256')
      .update(['sqlite', 'postgres'].map((name) => textIndexKey(name, collationOf({ collation }), '"a"')).join())
      .digest('hex')
      .slice(0, 12);
  expect(['', ...OTHERS].map(digest)).toEqual([
    '39eef81b0769',
    '849a5fb84064',
    'b2a8f018cacf',
    '3602cf09a31b',
    'af8a17893f58',
  ]);
});

describe.runIf(isInstalled('mariadb'))('against MariaDB', () => {
  const engine = useEngine('mariadb', []);
  const ask = async (expression) => (await engine.db.native(`SELECT ${expression} AS v`, [EVERY_CHARACTER]))[0].v;

  it('gives every character its weight', async () => {
    const weights = (await ask('WEIGHT_STRING(?)')).swap16().toString('utf16le');
    expect(disagreements(GENERAL.fold(EVERY_CHARACTER), weights)).toEqual([]);
  });

  it.each(OTHERS)('takes no two characters as equal that %s tells apart', async (collation) => {
    const charset = collation.startsWith('latin1') ? 'latin1' : 'utf8mb4';
    const text = `CONVERT(CHAR(seq USING ${charset === 'latin1' ? charset : 'utf32'}) USING ${charset})`;
    const rows = await engine.db.native(
      `SELECT ${text} AS one, HEX(WEIGHT_STRING(${text} COLLATE ${charset === 'latin1' ? '' : 'utf8mb4_'}${collation})) AS weight
       FROM seq_32_to_${charset === 'latin1' ? 255 : 65532} WHERE seq NOT BETWEEN 0x3400 AND 0xfaff AND seq <> 127`,
    );
    const [weights, keys] = [new Map(), new Map()];
    const wrong = rows.filter(({ one, weight }) => {
      const key = collationOf({ collation }).fold(one);
      if (!weights.has(key)) weights.set(key, weight);
      if (!keys.has(weight)) keys.set(weight, key);
      const mustBeMerged = /[\xc0-\u024f\u0386-\u03ce\u0400-\u045f\u1e00-\u1eff]/.test(one);
      return weights.get(key) !== weight || (mustBeMerged && keys.get(weight) !== key);
    });
    expect(wrong).toEqual([]);
  });

  it('changes the case of every character alike', async () => {
    expect(disagreements(fold.upperCase(EVERY_CHARACTER), await ask('UPPER(?)'))).toEqual([]);
    expect(disagreements(fold.lowerCase(EVERY_CHARACTER), await ask('LOWER(?)'))).toEqual([]);
  });
});

describe.runIf(isInstalled('postgres'))('on PostgreSQL', () => {
  const engine = useEngine('postgres', []);

  it.each([
    ['postgresUpperCase', 'upperCase'],
    ['postgresLowerCase', 'lowerCase'],
  ])('%s agrees with %s', async (inSql, inJavaScript) => {
    const ask = async (text) =>
      (await engine.db.native(`SELECT ${postgres[inSql]('CAST($1 AS text)')} AS v`, [text]))[0].v;
    expect(disagreements(await ask(EVERY_CHARACTER), fold[inJavaScript](EVERY_CHARACTER))).toEqual([]);
    const ascii = EVERY_CHARACTER.slice(0, 127);
    expect(await ask(ascii)).toBe(fold[inJavaScript](ascii));
  });

  it.each(['', ...OTHERS])('folds as JavaScript does under "%s"', async (collation) => {
    const rules = collationOf({ collation });
    const text = [...EVERY_CHARACTER].filter((one) => one < '\u3400' || one > '\ud800').join('');
    for (const folding of ['whole', 'characters', 'search']) {
      const sql = `SELECT ${postgres.postgresFold(rules, folding, 'CAST($1 AS text)')} AS v`;
      expect((await engine.db.native(sql, [text]))[0].v === rules.fold(text, folding), folding).toBe(true);
    }
  });

  it('can be indexed', async () => {
    const key = postgres.postgresFold(GENERAL, 'whole', 'name');
    await engine.db.native("CREATE TABLE names AS SELECT 'é' || n AS name FROM generate_series(1, 3000) AS n");
    await engine.db.native(`CREATE INDEX folded ON names (${key})`);
    const plan = await engine.db.native(`EXPLAIN SELECT name FROM names WHERE ${key} = 'E7'`);
    expect(JSON.stringify(plan)).toContain('folded');
  });
});
