// Tries an installation with the tools that users build and test with, against real servers.
import { cpSync, mkdtempSync, renameSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { buildSync } from 'esbuild';
import { run, step, tool } from './run.js';
import { manifest, subpaths } from './subpaths.js';

const BINARY = 'node_modules/better-sqlite3/build/Release/better_sqlite3.node';
const CONFIG = 'const pages: object = {};\nexport default { cacheConfigurations: { pages } };\n';

const imports = subpaths.map((path, index) => `import * as m${index} from '${path}';\n`).join('');
const imported = `{ ${subpaths.map((path, index) => `'${path}': m${index}`).join(', ')} }`;
const required = `{ ${subpaths.map((path) => `'${path}': require('${path}')`).join(', ')} }`;
const importing = `${imports}import application from './application.cjs';\nconst main = () => application(${imported});\n`;
const requiring = `const main = () => require('./application.cjs')(${required});\n`;

const PROGRAMS = {
  'main.js': `${importing}main();`,
  'main.cjs': `${requiring}main();`,
  'import.test.js': `${importing}test('works', main, 120_000);`,
  'require.test.cjs': `${requiring}test('works', main, 120_000);`,
  'unstale.config.ts': CONFIG,
  'package.json': '{ "type": "module", "jest": { "testRegex": "test.c?js$" } }',
};

/** Makes a folder in `scratch` with only the bundle in it. */
function bundle(project, entry, format, scratch, external = []) {
  const cwd = mkdtempSync(join(scratch, 'bundle-'));
  const file = join(cwd, format === 'esm' ? 'app.mjs' : 'app.cjs');
  const options = { bundle: true, platform: 'node', format, external, minify: format === 'esm', logLevel: 'silent' };
  const { warnings } = buildSync({ ...options, entryPoints: [join(project, 'tools', entry)], outfile: file });
  if (warnings.length > 0)
    throw new Error(warnings.map(({ text, location }) => `${location?.file}: ${text}`).join('\n'));
  return { cwd, file };
}

/** Run before the optional peers are installed, which also shows that a bundle builds without them. */
export function tryWithoutSqlite(project, scratch) {
  step('a bundle without the SQLite binary says so', () => {
    const { cwd, file } = bundle(project, 'without-sqlite.js', 'esm', scratch);
    run(process.execPath, [file, 'better_sqlite3.node beside it'], { cwd });
  });
  step('an installation whose build of SQLite was skipped says so', () => {
    renameSync(join(project, BINARY), join(scratch, 'set-aside'));
    run(process.execPath, ['tools/without-sqlite.js', 'pnpm approve-builds'], { cwd: project });
    renameSync(join(scratch, 'set-aside'), join(project, BINARY));
  });
}

export async function tryTools(project, scratch) {
  const peers = Object.keys(manifest.peerDependencies).map((name) => `${name}@${manifest.devDependencies[name]}`);
  const install = ['install', '--prefer-offline', '--no-audit', '--no-fund', '--ignore-scripts', ...peers];
  step('install the optional peers', () => run('npm', install, { cwd: project }));
  for (const [name, text] of Object.entries(PROGRAMS)) writeFileSync(join(project, 'tools', name), text);

  // Imported late, since it is built when the package is packed.
  const { startMariaDb, startMemcached, startPostgres, startRedis } = await import('@unstale/testing');
  const servers = await Promise.all([startRedis(), startMemcached(), startPostgres(), startMariaDb()]);
  const [redis, memcached, postgres, mysql] = servers;
  const addresses = {
    redis: redis.url,
    memcached: `${memcached.host}:${memcached.port}`,
    postgres: postgres.url,
    mysql: mysql.url,
  };
  const env = { SERVERS: JSON.stringify(addresses) };

  for (const entry of ['main.js', 'main.cjs']) {
    for (const format of ['esm', 'cjs']) {
      step(`esbuild: ${entry} as ${format}, with no node_modules`, () => {
        const { cwd, file } = bundle(project, entry, format, scratch);
        cpSync(join(project, BINARY), join(cwd, 'better_sqlite3.node'));
        writeFileSync(join(cwd, 'unstale.config.ts'), CONFIG);
        run(process.execPath, [file], { cwd, env });
      });
    }
  }
  step('esbuild: beside an installed better-sqlite3, marked as external or not', () => {
    for (const external of [[], ['better-sqlite3', 'jiti']]) {
      const { cwd, file } = bundle(project, 'main.js', 'esm', project, external);
      writeFileSync(join(cwd, 'unstale.config.ts'), CONFIG);
      run(process.execPath, [file], { cwd, env });
    }
  });
  const jest = (file, NODE_OPTIONS) =>
    run(tool('jest'), [file], { cwd: join(project, 'tools'), env: { ...env, NODE_OPTIONS } });
  step('Jest', () => jest('require.test.cjs', ''));
  step('Jest with ES modules', () => jest('import.test.js', '--experimental-vm-modules'));
  await Promise.all(servers.map((server) => server.stop()));
}
