import {
  chmodSync,
  mkdirSync,
  mkdtempSync,
  readdirSync,
  readFileSync,
  realpathSync,
  rmSync,
  statSync,
  writeFileSync,
} from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { afterAll, describe, expect, it, onTestFinished, vi } from 'vitest';
import { loadConfig } from 'unstale/config';

const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'unstale-config-')));
afterAll(() => rmSync(scratch, { recursive: true }));

function project(files) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content);
  }
  return folder;
}

const SOURCES = [
  ['unstale.config.ts', "const prefix: string = 'größe';\n\nexport default { prefix };\n"],
  ['unstale.config.js', "// options\nexport default { prefix: 'größe' };\n"],
  ['unstale.config.js', "// options\nmodule.exports = { prefix: 'größe' };\n"],
  ['unstale.config.mjs', "export default { prefix: await Promise.resolve('größe') };\n"],
  ['unstale.config.mjs', "export default async () => ({ prefix: 'größe' });\n"],
  ['unstale.config.cjs', "module.exports = { prefix: 'größe' };\n"],
  ['unstale.config.cjs', "var package = 'größe';\nmodule.exports = { prefix: package };\n"],
  ['unstale.config.json', '\n{\n  "prefix": "größe"\n}\n\n'],
];

describe.each([
  ['as UTF-8', (text) => text],
  ['with a byte-order mark and CRLF', (text) => `\ufeff${text.replaceAll('\n', '\r\n')}`],
  ['as UTF-16', (text) => Buffer.from(`\ufeff${text}`, 'utf16le')],
  ['as UTF-16 without a mark', (text) => Buffer.from(text, 'utf16le').swap16()],
])('a file saved %s', (_name, encode) => {
  it.each(SOURCES)('loads: %s %j', async (name, source) => {
    const folder = project({ [name]: encode(source) });
    expect(await loadConfig(folder)).toEqual({ prefix: 'größe', directory: join(folder, '.cache/unstale') });
  });
});

it.each(['commonjs', 'module'])('follows imports, TypeScript ones too, in a %s project', async (type) => {
  const folder = project({
    'package.json': JSON.stringify({ type }),
    'unstale.config.js': "import { news } from './src/news.ts';\nexport default { extensions: [news] };",
    'src/news.ts': "export const news: object = { name: 'news' };",
  });
  expect((await loadConfig(folder)).extensions).toEqual([{ name: 'news' }]);
});

it.each([
  ["String<Date>('ok')", 'ok'],
  ['typeof __dirname', 'string'],
  ["(await import('./other')).word", 'ok'],
])('evaluates %s in a TypeScript file', async (expression, expected) => {
  const folder = project({
    'unstale.config.ts': `export default async () => ({ prefix: ${expression} });`,
    'other.ts': "export const word: string = 'ok';",
  });
  expect((await loadConfig(folder)).prefix).toBe(expected);
});

it.each([
  ['c.ts', 'commonjs'],
  ['c.mjs', 'commonjs'],
  ['c.cjs', 'module'],
  ['c.js', 'commonjs'],
  ['c.js', 'module'],
])('runs a failing %s once in a %s project', async (name, type) => {
  const folder = project({ 'package.json': JSON.stringify({ type }) });
  const log = join(folder, 'runs');
  const source = `process.getBuiltinModule('fs').appendFileSync(${JSON.stringify(log)}, 'ran'); throw new Error('no');`;
  writeFileSync(join(folder, name), source);
  await expect(loadConfig(join(folder, name))).rejects.toMatchObject({ code: 'CONFIG_UNREADABLE' });
  expect(readFileSync(log, 'utf8')).toBe('ran');
});

it('lets an ES module use import.meta and its own require', async () => {
  const folder = project({
    'unstale.config.mjs': `import { createRequire } from 'node:module';
      const require = createRequire(import.meta.url);
      const __dirname = import.meta.dirname;
      export default { prefix: require('./name.json').name, directory: __dirname + '/var' };`,
    'name.json': '{ "name": "site" }',
  });
  expect(await loadConfig(folder)).toEqual({ prefix: 'site', directory: join(folder, 'var') });
});

it('keeps a compiled file only where no other user can read it', async () => {
  const temporary = project({});
  vi.stubEnv('TMPDIR', temporary);
  onTestFinished(() => void vi.unstubAllEnvs());
  const load = () => loadConfig(project({ 'unstale.config.mjs': "export default { secret: 'hunter2' };" }));
  await load();
  const folders = readdirSync(temporary).map((name) => join(temporary, name));
  expect(folders.map((folder) => statSync(folder).mode & 0o777)).toEqual([0o700]);
  chmodSync(folders[0], 0o755);
  expect((await load()).secret).toBe('hunter2');
  expect(readdirSync(folders[0])).toHaveLength(1);
});

it('sees an edit to a TypeScript file', async () => {
  const folder = project({ 'unstale.config.ts': "export default { prefix: 'old' };" });
  await loadConfig(folder);
  writeFileSync(join(folder, 'unstale.config.ts'), "export default { prefix: 'new' };");
  expect((await loadConfig(folder)).prefix).toBe('new');
});

it('searches upwards, and prefers TypeScript', async () => {
  const folder = project({
    'unstale.config.ts': "export default { prefix: 'ts' };",
    'unstale.config.json': '{ "prefix": "json" }',
    'a/b/file': '',
  });
  expect((await loadConfig(join(folder, 'a/b'))).prefix).toBe('ts');
  expect((await loadConfig(pathToFileURL(join(folder, 'unstale.config.json')))).prefix).toBe('json');
});

it('anchors relative paths at the file', async () => {
  const connections = { log: 'sqlite:../log.db', memory: 'sqlite::memory:', other: 'postgres://db/site' };
  const folder = project({
    'etc/site.json': JSON.stringify({ directory: 'var', database: { url: 'sqlite:site.db', connections } }),
    'short.json': JSON.stringify({ database: 'sqlite:/data/site.db' }),
  });
  expect(await loadConfig(join(folder, 'etc/site.json'))).toEqual({
    directory: join(folder, 'etc/var'),
    database: { url: `sqlite:${folder}/etc/site.db`, connections: { ...connections, log: `sqlite:${folder}/log.db` } },
  });
  expect((await loadConfig(join(folder, 'short.json'))).database).toEqual({ url: 'sqlite:/data/site.db' });
});

it.each([
  ['c.json', '{\n  "secret": hunter2\n}', /line 2, column 13: check the quotes/],
  ['c.json', '{\n  "secret": "hunter2",\n}', /line 3, column 1: a comma/],
  ['c.json', '{\n  // hunter2\n}', /line 2, column 3: JSON has no comments/],
  ['c.json', '{ "directory": "C:\\data" }', /backslash/],
  ['c.json', '{ "secret": "hunter2"', /ends too early/],
  ['c.json', '[]', /must hold an object/],
  ['c.json', '{ "database": 5 }', /"database" in .* must be a URL/],
  ['c.json', Buffer.from('{\n"prefix": "caf\xe9" }', 'latin1'), /Line 2 .* legacy code page. Save it as UTF-8/],
  ['c.mjs', Buffer.from('export default { prefix: "caf\xe9" }', 'latin1'), /legacy code page/],
  ['c.mjs', '\r\n', /is empty/],
  ['c.mjs', 'export const config = {};', /default export/],
  ['c.ts', 'export const config = {};', /default export/],
  ['c.ts', 'const config = {};', /default export/],
  ['c.ts', "export default {\n  secret: 'hunter2' oops };", /c\.ts:2/],
  ['c.mjs', "throw new Error('no redis://user:hunter2@host');", /could not be loaded: no redis/],
  ['c.yaml', 'prefix: a', /must end in/],
])('names the cause, and no secret, for %s %j', async (name, content, message) => {
  const error = await loadConfig(join(project({ [name]: content }), name)).catch((thrown) => thrown);
  expect(error.message).toMatch(message);
  expect(error.message).not.toContain('hunter2');
});

it('says where it looked', async () => {
  await expect(loadConfig(project({}))).rejects.toMatchObject({ code: 'CONFIG_NOT_FOUND' });
  await expect(loadConfig(join(scratch, 'none.ts'))).rejects.toThrow(/no configuration file .*none\.ts/);
});
