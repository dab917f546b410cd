import { isInstalled, startPostgres } from '@unstale/testing';
import { createDatabase } from 'unstale/dbal';
import { compile } from 'unstale/sql';
import { describe, expect, it, onTestFinished } from 'vitest';
import { project } from './project.js';

const latin1 = (text) => Buffer.from(text, 'latin1');

describe('sql:translate', () => {
  const QUERIES = ["SELECT `title` FROM pages WHERE title = 'a;ß' LIMIT 2, 5", 'DELETE FROM pages WHERE uid = :uid'];
  const script = `-- two statements\n\n${QUERIES.join(';\n')}\n`;

  it.each(['sqlite', 'postgres', 'mysql', 'oracle', 'mssql'])('prints each statement for %s', async (dialect) => {
    const stdout = QUERIES.map((sql) => `${compile(sql, { dialect }).sql};\n`).join('');
    const input = Buffer.from(`\ufeff${script.replaceAll('\n', '\r\n')}`, 'utf16le');
    expect(await project().run(`sql:translate --to ${dialect}`, { input })).toEqual({ code: 0, stdout, stderr: '' });
  });

  it('reads a declared code page, and drops the declaration', async () => {
    const input = latin1("SET NAMES latin1;\nSELECT 'caf\xe9' AS a");
    expect((await project().run('sql:translate --to mysql', { input })).stdout).toMatch(/^SELECT 'café' AS .a.;\n$/);
  });

  it('reads a file, and applies the configured mapping', async () => {
    const database = { mapping: { pages: { table: 'site_pages' } } };
    const result = await project({ 'unstale.config.json': { database }, 'q.sql': script }).json(
      'sql:translate q.sql --to sqlite',
    );
    const sql = expect.stringContaining('site_pages');
    expect(result.statements).toEqual([
      { line: 3, sql },
      { line: 4, sql },
    ]);
  });

  it.each([
    ['SELECT 1;\n\nSELECT a\nFROM WHERE;', /line 3 of standard input.*at line 4/],
    ['-- nothing\n', /no statement/],
    [latin1("SELECT 1;\nSELECT 'caf\xe9'"), /Line 2 .*--encoding/],
  ])('prints nothing, and the cause, for faulty input %#', async (input, message) => {
    const result = await project().run('sql:translate --to postgres', { input });
    expect(result).toEqual({ code: 1, stdout: '', stderr: expect.stringMatching(message) });
  });
});

describe('db:import', () => {
  const DUMP = "CREATE TABLE shops (name VARCHAR(50));\n\n-- data\nINSERT INTO shops VALUES ('Café\nBär');\n";
  const config = { cacheConfigurations: { rows: {} }, database: { url: 'sqlite:site.db', resultCache: 'rows' } };

  async function open(site, options) {
    const { config, caches } = await site.open();
    const db = createDatabase({ ...config.database, caches, ...options });
    onTestFinished(() => db.close());
    return db;
  }

  it.each([
    ['UTF-8 with a mark and CRLF', `\ufeff${DUMP.replaceAll('\n', '\r\n')}`, ''],
    ['UTF-16', Buffer.from(DUMP, 'utf16le'), ''],
    ['a declared code page', latin1(`/*!40101 SET NAMES latin1 */;\n${DUMP}`), ''],
    ['a named code page', latin1(DUMP), ' --encoding windows-1252'],
  ])('loads a dump in %s', async (_name, dump, flags) => {
    const site = project({ 'unstale.config.json': config, 'dumps/a.sql': dump });
    expect(await site.run(`db:import a.sql${flags}`, { cwd: 'dumps' })).toMatchObject({
      code: 0,
      stderr: expect.stringContaining('100%'),
    });
    expect(await (await open(site)).query('SELECT name FROM shops')).toEqual([{ name: 'Café\nBär' }]);
  });

  it('follows source lines from each file, and says how a collation differs', async () => {
    const site = project({
      'unstale.config.json': config,
      'dumps/all.sql': 'source parts/first.sql\nALTER TABLE shops CONVERT TO CHARACTER SET latin1;',
      'dumps/parts/first.sql': 'source shops.sql;',
      'dumps/parts/shops.sql': DUMP,
    });
    expect(await site.run('db:import dumps/all.sql --encoding latin1')).toMatchObject({
      code: 0,
      stdout: expect.stringContaining('latin1_swedish_ci'),
    });
    expect(await (await open(site)).query('SELECT name FROM shops')).toEqual([{ name: 'Café\nBär' }]);
  });

  it("invalidates a running application's cached rows", async () => {
    const site = project({ 'unstale.config.json': config });
    const db = await open(site);
    await db.executeScript(DUMP);
    const count = () => db.query('SELECT COUNT(*) AS n FROM shops', [], { cache: true });
    expect(await count()).toEqual([{ n: 1 }]);
    const result = await site.json('db:import -', { input: "INSERT INTO shops VALUES ('Kiosk');" });
    expect(result).toMatchObject({ code: 0, statements: 1 });
    expect(await count()).toEqual([{ n: 2 }]);
  });

  it('says so when the result cache is in memory, or does not answer', async () => {
    const run = (rows, files) =>
      project({ ...files, 'unstale.config.json': { ...config, cacheConfigurations: { rows } } }).json('db:import -', {
        input: DUMP,
      });
    expect(await run({ backend: 'transientMemory' })).toMatchObject({
      code: 0,
      note: expect.stringContaining('memory'),
    });
    expect(await run({}, { '.cache': 'a file, where the folder should be' })).toMatchObject({
      code: 1,
      statements: 2,
      error: { code: 'COMMITTED_NOT_INVALIDATED', message: expect.stringContaining('cache:flush') },
    });
  });

  it('refuses what cannot be ported before anything runs, or skips and lists it', async () => {
    const dump = `${DUMP}DELIMITER //\nCREATE PROCEDURE tidy() BEGIN DELETE FROM shops; END//\n`;
    const site = project({ 'unstale.config.json': config, 'a.sql': dump });
    expect(await site.run('db:import a.sql -q')).toMatchObject({
      code: 1,
      stderr: expect.stringContaining('--skip-unsupported'),
    });
    const result = await site.run('db:import a.sql -q --skip-unsupported');
    expect(result).toEqual({ code: 0, stderr: '', stdout: expect.stringMatching(/line 7.*tidy/) });
  });

  it('loads a dump that is larger than its heap', async () => {
    const insert = `INSERT INTO big VALUES ('${'x'.repeat(50_000)}');\n`;
    const site = project({ 'a.sql': `CREATE TABLE big (body TEXT);\n${insert.repeat(1500)}` });
    const result = await site.json('db:import a.sql --url sqlite:big.db', { nodeFlags: ['--max-old-space-size=48'] });
    expect(result).toMatchObject({ code: 0, statements: 1501 });
  });

  it.runIf(isInstalled('postgres'))('loads into the database that --url names', async () => {
    const server = await startPostgres();
    onTestFinished(() => server.stop());
    const url = await server.createDatabase();
    const site = project({ 'unstale.config.json': config, 'a.sql': DUMP });
    expect((await site.run(['db:import', 'a.sql', '--url', url])).code).toBe(0);
    expect(await (await open(site, { url })).query('SELECT COUNT(*) AS n FROM shops')).toEqual([{ n: 1 }]);
  });

  it.each([
    ['db:import a.sql', /--url/],
    ['db:import none.sql --url sqlite:site.db', /no file none\.sql/],
    ['db:import faulty.sql --url sqlite:site.db', /line 6/i],
    ['db:import pasted.sql --url sqlite:site.db', /no-break spaces/],
  ])('names the cause for %s', async (args, message) => {
    const site = project({
      'a.sql': DUMP,
      'pasted.sql': DUMP.replaceAll(' ', '\u00a0'),
      'faulty.sql': `${DUMP}INSERT INTO missing VALUES (1);`,
    });
    expect(await site.json(args)).toMatchObject({ code: 1, error: { message: expect.stringMatching(message) } });
  });
});
