import { writeFileSync } from 'node:fs';
import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { afterAll, beforeAll, describe, expect, test } from 'vitest';
import { fixture, linesOf, suites } from '../support/cases.js';
import { openEngine } from '../support/engine.js';
import { openReference } from '../support/reference.js';

// The expected rows are MariaDB's. Run with RECORD_ROWS=1 to write them anew from a real server.

const all = suites();
const expectedFile = (name) => `expected/${name}.jsonl`;

function givesExpectedRows(open) {
  let engine;
  beforeAll(async () => void (engine = await open()), 60_000);
  afterAll(() => engine?.close());
  describe.each(all)('$name', ({ name, cases }) => {
    let expected;
    beforeAll(() => void (expected = linesOf(expectedFile(name))));
    test.each(cases.map((each, at) => [each.sql, each, at]))('%s', async (_, each, at) => {
      expect(await engine.run(each)).toEqual(JSON.parse(expected[at]));
    });
  });
}

describe.runIf(isInstalled('mariadb'))('MariaDB', () => {
  let server;
  beforeAll(async () => {
    server = await startMariaDb();
    if (!process.env.RECORD_ROWS) return;
    const reference = await openReference(await server.createDatabase());
    for (const { name, cases } of all) {
      let lines = '';
      for (const each of cases) lines += `${JSON.stringify(await reference.run(each))}\n`;
      writeFileSync(fixture(expectedFile(name)), lines);
    }
    await reference.close();
  }, 60_000);
  afterAll(() => server?.stop());
  describe('through its bare client', () =>
    givesExpectedRows(async () => openReference(await server.createDatabase())));
  describe('through Unstale', () => givesExpectedRows(async () => openEngine(await server.createDatabase())));
});

describe('SQLite', () => givesExpectedRows(() => openEngine('sqlite::memory:')));

describe.runIf(isInstalled('postgres'))('PostgreSQL', () => {
  let server;
  beforeAll(async () => void (server = await startPostgres()), 60_000);
  afterAll(() => server?.stop());
  describe('through Unstale', () => givesExpectedRows(async () => openEngine(await server.createDatabase())));
});
