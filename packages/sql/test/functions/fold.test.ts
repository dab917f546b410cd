import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import * as fold from '../../src/collation/fold.js';
import * as postgres from '../../src/collation/postgres-fold.js';
import { useEngine } from './engines.js';

const codes = Array.from({ length: 0xffff }, (_, at) => at + 1).filter((code) => code < 0xd800 || code > 0xdfff);
const EVERY_CHARACTER = [...codes, 0x10400, 0x10428, 0x1f600, 0x10ffff]
  .map((code) => String.fromCodePoint(code))
  .join('');

/** The code points at which two texts disagree, which reads better than a difference of 60,000 characters. */
function disagreements(actual, expected) {
  const [left, right] = [[...actual], [...expected]];
  return [...EVERY_CHARACTER].filter((_, at) => left[at] !== right[at]).map((one) => one.codePointAt(0).toString(16));
}

it('folds case and accents, and keeps the length', () => {
  expect(fold.foldText('Straße café Ёж й 😀 ')).toBe('STRASE CAFE ЕЖ Й \ufffd ');
  expect(fold.foldText('e\u0301')).toBe('E\u0301');
  expect(fold.upperCase('straße')).toBe('STRAßE');
});

describe.runIf(isInstalled('mariadb'))('against MariaDB', () => {
  const engine = useEngine('mariadb', []);
  const ask = async (expression) => (await engine.db.native(`SELECT ${expression} AS v`, [EVERY_CHARACTER]))[0].v;

  it('gives every character its weight', async () => {
    const weights = (await ask('WEIGHT_STRING(?)')).swap16().toString('utf16le');
    expect(disagreements(fold.foldText(EVERY_CHARACTER), weights)).toEqual([]);
  });

  it('changes the case of every character alike', async () => {
    expect(disagreements(fold.upperCase(EVERY_CHARACTER), await ask('UPPER(?)'))).toEqual([]);
    expect(disagreements(fold.lowerCase(EVERY_CHARACTER), await ask('LOWER(?)'))).toEqual([]);
  });
});

describe.runIf(isInstalled('postgres'))('on PostgreSQL', () => {
  const engine = useEngine('postgres', []);

  it.each([
    ['postgresFold', 'foldText'],
    ['postgresFoldForSearch', 'foldForSearch'],
    ['postgresUpperCase', 'upperCase'],
    ['postgresLowerCase', 'lowerCase'],
  ])('%s agrees with %s', async (inSql, inJavaScript) => {
    const ask = async (text) =>
      (await engine.db.native(`SELECT ${postgres[inSql]('CAST($1 AS text)')} AS v`, [text]))[0].v;
    expect(disagreements(await ask(EVERY_CHARACTER), fold[inJavaScript](EVERY_CHARACTER))).toEqual([]);
    const ascii = EVERY_CHARACTER.slice(0, 127);
    expect(await ask(ascii)).toBe(fold[inJavaScript](ascii));
  });

  it('can be indexed', async () => {
    const key = postgres.postgresFold('name');
    await engine.db.native("CREATE TABLE names AS SELECT 'é' || n AS name FROM generate_series(1, 3000) AS n");
    await engine.db.native(`CREATE INDEX folded ON names (${key})`);
    const plan = await engine.db.native(`EXPLAIN SELECT name FROM names WHERE ${key} = 'E7'`);
    expect(JSON.stringify(plan)).toContain('folded');
  });
});
