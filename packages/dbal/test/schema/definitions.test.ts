import { readFileSync, writeFileSync } from 'node:fs';
import { describe, expect, test } from 'vitest';
import { ENGINES, useEngines } from './support.js';

const fixture = (name) => new URL(`../fixtures/definitions/${name}`, import.meta.url);
const cases = readFileSync(fixture('cases.sql'), 'utf8')
  .split('-- case: ')
  .slice(1)
  .map((text) => text.trim().split('\n'))
  .map(([name, ...statements]) => ({ name, statements }));
const expected = JSON.parse(readFileSync(fixture('mariadb.json'), 'utf8'));

const columns = Object.fromEntries([...'abcdefghijklm', 'id'].map((name) => [name, `real ${name}`]));
const mapping = Object.fromEntries([...'tuvw'].map((name) => [name, { table: `real_${name}`, columns }]));

const { open } = useEngines();

async function outcome(db, sql) {
  try {
    if (!sql.startsWith('SELECT')) return await db.execute(sql).then(() => 'done');
    const asText = (_, value) => (typeof value === 'bigint' ? `${value}n` : value);
    return JSON.stringify(await db.query(sql), asText);
  } catch (error) {
    // A refusal would be honest, but none of these statements has reason for one.
    if (!error.code || error.code === 'SQL_UNSUPPORTED' || error.code === 'SQL_SYNTAX') throw error;
    return 'fails';
  }
}

function summary({ name, kind, columns, keys, foreignKeys }) {
  const column = (each) =>
    [
      each.name,
      each.type,
      !each.nullable && 'not null',
      each.default ?? each.defaultExpression,
      each.autoIncrement && 'counts',
      each.generated && 'generated',
    ]
      .filter((part) => typeof part === 'string')
      .join(' ');
  return [
    ...columns.map((each) => (kind === 'view' ? each.name : column(each))),
    ...keys.map((key) => `${key.kind} ${key.name} (${key.columns})`).sort(),
    ...foreignKeys.map((key) => Object.values(key).join(' ')).sort(),
  ].map((line) => `${kind} ${name}: ${line}`);
}

async function run(db, statements) {
  const lines = [];
  for (const sql of statements) lines.push(`${sql.slice(0, 50)} -> ${await outcome(db, sql)}`);
  return [...lines, ...(await db.schema()).tables.flatMap(summary)];
}

test.runIf(process.env.UNSTALE_RECORD)(
  'records what MariaDB does',
  async () => {
    for (const { name, statements } of cases) expected[name] = await run(await open('mysql'), statements);
    writeFileSync(fixture('mariadb.json'), `${JSON.stringify(expected, null, 2)}\n`);
    expect(Object.keys(expected)).toEqual(cases.map(({ name }) => name));
  },
  60_000,
);

describe.each(ENGINES)('on %s', (engine) => {
  test.each(cases)('$name', async ({ name, statements }) => {
    expect(await run(await open(engine), statements)).toEqual(expected[name]);
  });

  // The mapping comes before the engines part ways, except that MySQL's text must then be printed anew.
  test.each(engine === 'postgres' ? cases.slice(-4) : cases)('mapped: $name', async ({ name, statements }) => {
    const db = await open(engine, { mapping });
    expect(await run(db, statements)).toEqual(expected[name]);
    const [table] = (await db.schema()).tables;
    await expect(db.native(`SELECT * FROM real_${table.name}`)).resolves.toBeInstanceOf(Array);
  });
});
