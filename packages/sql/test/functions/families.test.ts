import { readFileSync } from 'node:fs';
import { isInstalled } from '@unstale/testing';
import { describe, expect, it } from 'vitest';
import { FUNCTIONS } from '../../src/functions/index.js';
import { evaluate, families } from './cases.js';
import { asWritten, useEngine } from './engines.js';

describe.runIf(isInstalled('mariadb'))('MariaDB', () => {
  const engine = useEngine('mariadb');

  it.each(families)('gives the values in the fixture $name', async ({ name, cases }) => {
    let text = '';
    for (const { line, expression } of cases)
      text += `${line}\n  ${(await evaluate(asWritten(engine.db), expression)).text}\n`;
    await expect(text).toMatchFileSnapshot(`../fixtures/functions/${name}.txt`);
  });
});

for (const [name, title] of Object.entries({ sqlite: 'SQLite', postgres: 'PostgreSQL' })) {
  describe.runIf(name === 'sqlite' || isInstalled(name))(title, () => {
    const engine = useEngine(name);

    it.each(families)("gives MariaDB's values for $name", async ({ cases }) => {
      for (const { expression, note, expected } of cases) {
        const { text, error } = await evaluate(engine.db, expression);
        if (note.includes(`${name} refuses`)) {
          expect
            .soft(error, expression)
            .toMatchObject({ code: 'SQL_UNSUPPORTED', message: expect.stringContaining(title) });
        } else {
          expect.soft(text, `${expression} ${error?.message ?? ''}`).toBe(expected);
        }
      }
    });
  });
}

it('has a case for every function that is translated and repeatable', () => {
  const written = families.flatMap(({ cases }) => cases.map(({ expression }) => expression)).join('\n');
  const untested = [...FUNCTIONS].filter(
    ([name, { sqlite, volatile }]) => sqlite && volatile !== true && !new RegExp(`\\b${name}\\b`).test(written),
  );
  expect(untested.map(([name]) => name)).toEqual([]);
});

it('lists every translated function in the manual', () => {
  const page = readFileSync(new URL('../../../../docs/sql-functions.md', import.meta.url), 'utf8');
  const unlisted = [...FUNCTIONS].filter(([name, { sqlite }]) => sqlite && !page.includes(`\`${name}\``));
  expect(unlisted.map(([name]) => name)).toEqual([]);
});
