import { once } from 'node:events';
import { readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { createDatabase } from 'unstale/dbal';
import { expect, onTestFinished, test } from 'vitest';
import { createClient } from '../../db-integration/test/support/client.ts';
import { project } from './project.ts';

async function createNotes(folder) {
  const db = createDatabase({ url: `sqlite:${join(folder, 'notes.db')}` });
  await db.executeScript(
    "CREATE TABLE notes (id INT PRIMARY KEY, title VARCHAR(20)); INSERT INTO notes VALUES (1, 'Old')",
  );
  await db.close();
}

function clientOf(address) {
  const app = {
    fetch: (request) =>
      fetch(new Request(request.url.replace('http://localhost', address.origin), request), { redirect: 'manual' }),
  };
  return createClient(app);
}

test('serve opens a database behind a token, and browsing changes no file', async () => {
  const { folder, start, run } = project();
  await createNotes(folder);
  const files = () => readdirSync(folder).map((name) => [name, readFileSync(join(folder, name), 'base64')]);
  const before = files();
  const { child, output } = await start('serve --url sqlite:notes.db');
  const address = new URL(/^Admin: (\S+)/.exec(output)[1]);
  expect(address.hostname).toBe('127.0.0.1');
  const client = clientOf(address);
  for (const path of ['/', '/admin', '/admin?token=wrong']) expect((await client.get(path)).status).toBe(403);
  const tables = await client.get(address.pathname + address.search);
  expect(await client.column(tables.link('notes'), 1)).toEqual(['Old']);
  for (const path of ['/', '/admin', '/admin/new/select', '/admin/caches', '/admin/tables/default/notes/edit?id=1']) {
    expect([path, (await client.get(path)).status]).toEqual([path, 200]);
  }
  expect(await run(`serve --url sqlite:notes.db --port ${address.port}`)).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('Choose another with --port'),
  });
  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
  expect(files()).toEqual(before);
});

test("a save in the configuration's database invalidates the application's cached rows", async () => {
  const { folder, start, open } = project({
    'unstale.config.json': {
      cacheConfigurations: { rows: {} },
      database: { url: 'sqlite:notes.db', resultCache: 'rows' },
    },
  });
  await createNotes(folder);
  const { config, caches } = await open();
  const db = createDatabase({ ...config.database, caches });
  onTestFinished(() => db.close());
  const title = async () => (await db.query('SELECT title FROM notes', [], { cache: true }))[0].title;
  expect(await title()).toBe('Old');
  const address = new URL(JSON.parse((await start('serve --json')).output).url);
  const client = clientOf(address);
  await client.get(address.pathname + address.search);
  await client.submit('/admin/tables/default/notes/edit?id=1', { title: 'New' });
  expect(await title()).toBe('New');
});

test('serve creates no database, and names what is wrong', async () => {
  const { folder, run } = project();
  expect(await run('serve --url sqlite:typo.db')).toMatchObject({
    code: 1,
    stderr: expect.stringContaining('typo.db'),
  });
  expect(await run('serve')).toMatchObject({ code: 1, stderr: expect.stringContaining('--url') });
  expect((await run('serve --port 70000')).code).toBe(2);
  expect(readdirSync(folder)).toEqual([]);
});
