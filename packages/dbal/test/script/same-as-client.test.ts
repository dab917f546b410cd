import { readdirSync, readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ENGINES, useEngines } from '../schema/support.js';

// Each case is a script, and after `-- then` one statement a line. UNSTALE_RECORD=1 loads the scripts with the `mariadb`
// client and records what the statements give.
const folder = new URL('../fixtures/scripts/', import.meta.url);
const cases = readdirSync(folder)
  .filter((name) => name.endsWith('.sql'))
  .flatMap((name) => readFileSync(new URL(name, folder), 'utf8').split('-- case: ').slice(1))
  .map((text) => /^(.*)\n([^]*)-- then\n([^]*)/.exec(text))
  .map(([, name, script, statements]) => ({ name, script, statements: statements.trim().split('\n') }));
const recording = new URL('mariadb.json', folder);
const expected = JSON.parse(readFileSync(recording, 'utf8'));

const { open, servers } = useEngines();

async function outcomes(db, statements) {
  const lines = [];
  for (const sql of statements) {
    const outcome = /^(SELECT|SHOW|DESC)/.test(sql)
      ? db.query(sql).then((rows) => JSON.stringify(rows.map(Object.values)))
      : db.execute(sql).then(({ affectedRows }) => (/^(ALTER|CREATE)/.test(sql) ? 'done' : affectedRows));
    const refusal = (error) => (/VIOLATION|INVALID_DATA/.test(error.code) ? 'refused' : error.message);
    lines.push(`${sql.slice(0, 80)} -> ${await outcome.catch(refusal)}`);
  }
  return lines;
}

test.runIf(process.env.UNSTALE_RECORD)('records what MariaDB does', async () => {
  for (const { name, script, statements } of cases) {
    await servers.mysql.command('DROP DATABASE IF EXISTS shop');
    await servers.mysql.command('DROP DATABASE test; CREATE DATABASE test');
    await servers.mysql.command(script);
    const url = script.includes('shop') ? servers.mysql.url.replace(/test$/, 'shop') : servers.mysql.url;
    expected[name] = await outcomes(await open('mysql', { url }), statements);
  }
  await servers.mysql.command('DROP DATABASE IF EXISTS shop');
  writeFileSync(recording, `${JSON.stringify(expected, null, 2)}\n`);
  expect(Object.keys(expected)).toHaveLength(cases.length);
});

describe.each(ENGINES)('on %s', (engine) => {
  test.each(cases)('$name', async ({ name, script, statements }) => {
    const db = await open(engine);
    await db.executeScript(script);
    expect(await outcomes(db, statements)).toEqual(expected[name]);
  });
});
