import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import { asWritten, useEngine } from '../functions/engines.js';
import { compare } from './comparison.js';
import { createGenerator } from './generator.js';

// To search further: SQL_SEED=7 SQL_CASES=5000 npx vitest run packages/sql/test/generated
const SEED = Number(process.env.SQL_SEED ?? 1);
const CASES = Number(process.env.SQL_CASES ?? 300);

it('repeats its statements for a seed, and changes them with it', () => {
  const sample = (seed) => Array.from({ length: 20 }, createGenerator(seed).query).map(({ sql }) => sql);
  expect(sample(1)).toEqual(sample(1));
  expect(sample(1)).not.toEqual(sample(2));
});

describe.runIf(isInstalled('mariadb'))(`statements from the seed ${SEED}`, { timeout: 400 * CASES }, () => {
  const reference = useEngine('mariadb');

  for (const name of ['sqlite', 'postgres']) {
    describe.runIf(name === 'sqlite' || isInstalled(name))(name, () => {
      const engine = useEngine(name);

      it.each(['expression', 'query'])("gives MariaDB's rows for each %s, or refuses it", async (kind) => {
        const results = [];
        for (const statement of Array.from({ length: CASES }, createGenerator(SEED)[kind])) {
          results.push(await compare(asWritten(reference.db), engine.db, statement));
        }
        expect(results.filter(({ verdict }) => verdict === 'different')).toEqual([]);
        expect(results.filter(({ verdict }) => verdict === 'same').length).toBeGreaterThan(0.95 * CASES);
      });
    });
  }
});
