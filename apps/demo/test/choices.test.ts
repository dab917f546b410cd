import { existsSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { expect, it } from 'vitest';
import { chooseBackend } from '../src/input/backend-choice.js';
import { chooseDatabase } from '../src/input/database-choice.js';

it('reads a backend from a name or a URL', async () => {
  expect(await chooseBackend('Memory')).toEqual({
    configuration: { backend: 'transientMemory' },
    label: 'transientMemory',
  });
  expect(await chooseBackend('rediss://me:p@ss@cache:1/2?password=x')).toEqual({
    configuration: { backend: 'redis', options: { url: 'rediss://me:p@ss@cache:1/2?password=x' } },
    label: 'rediss://cache:1/2',
  });
  expect((await chooseBackend('memcached://a:1,b:2/')).configuration.options).toEqual({ servers: ['a:1', 'b:2'] });
});

it('lists the backends for an unknown one', async () => {
  await expect(chooseBackend('mongo://me:secret@host')).rejects.toThrow(/no backend "mongo:\/\/host". Give transient/);
});

it("keeps a server's login out of the label", async () => {
  const url = 'postgres://me:secret@db/shop?password=secret';
  expect(await chooseDatabase(url, tmpdir())).toEqual({ url, label: 'postgres://db/shop' });
});

it.each([
  'postgres:/me:secret@db/shop',
  'me:secret@db/shop',
  'oracle://me:secret@db',
  'mysql://me:secret#secret@db/shop',
  'postgres://db/shop?password=secret@secret',
])('shows no password for %s', async (url) => {
  const shown = await chooseDatabase(url, tmpdir()).then(({ label }) => label, String);
  expect(shown).toMatch(/cannot open the URL|:\/\/…$/);
  expect(shown).not.toContain('secret');
});

it('refuses what is not a SQLite database, and creates none', async () => {
  const missing = join(tmpdir(), `unstale-missing-${process.pid}.db`);
  await expect(chooseDatabase(`sqlite:${missing}`, tmpdir())).rejects.toThrow(`${missing} does not exist`);
  expect(existsSync(missing)).toBe(false);
  await expect(chooseDatabase(tmpdir(), tmpdir())).rejects.toThrow('is not a file');
  await expect(chooseDatabase(fileURLToPath(import.meta.url), tmpdir())).rejects.toThrow('not a SQLite database');
});
