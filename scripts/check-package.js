// Proves what users get: installs the packed tarball and a git URL outside the checkout, and tries both.
// Then bundles an application that uses the tarball, and tests it with Jest.
import { cpSync, existsSync, mkdirSync, mkdtempSync, rmSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { pathToFileURL } from 'node:url';
import { installInto, tryInstallation } from './check-package/installation.js';
import { root, run, step, tool } from './check-package/run.js';
import { reuseSqliteBinding } from './check-package/sqlite-binding.js';
import { tryTools, tryWithoutSqlite } from './check-package/tools.js';

const scratch = mkdtempSync(join(tmpdir(), 'unstale-package-'));
process.on('exit', () => rmSync(scratch, { recursive: true, force: true }));

function pack() {
  const [{ filename, files }] = JSON.parse(run('npm', ['pack', '--json', '--pack-destination', scratch]));
  const strays = files.filter(({ path }) => /(^|\/)(src|test|\.cache)\/|^node_modules\//.test(path));
  if (strays.length > 0) throw new Error(`The tarball should not hold ${strays.map(({ path }) => path).join(', ')}.`);
  return join(scratch, filename);
}

/** A repository of the working tree, so that uncommitted changes are checked as they are in the tarball. */
function commitWorkingTree() {
  const repository = join(scratch, 'repository');
  mkdirSync(repository);
  for (const file of run('git', ['ls-files', '-z', '--cached', '--others', '--exclude-standard']).split('\0')) {
    if (file && existsSync(join(root, file))) cpSync(join(root, file), join(repository, file));
  }
  const settings = ['user.name=check', 'user.email=check@localhost', 'commit.gpgsign=false'].flatMap((s) => ['-c', s]);
  for (const args of [['init'], ['add', '--all'], [...settings, 'commit', '--no-verify', '--message', 'Check']]) {
    run('git', args, { cwd: repository });
  }
  return `git+${pathToFileURL(repository)}`;
}

const tarball = step('pack', pack);
step('publint', () => run(tool('publint'), ['run', tarball, '--strict']));
step('attw', () => run(tool('attw'), [tarball]));

step('install where SQLite cannot be built', () => {
  const project = join(scratch, 'no-compiler');
  installInto(project, tarball, { npm_config_build_from_source: 'true', CC: 'false', CXX: 'false' });
  run(process.execPath, ['tools/without-sqlite.js', 'npm install better-sqlite3'], { cwd: project });
});

const env = reuseSqliteBinding(scratch);
for (const [name, source] of Object.entries({ tarball: () => tarball, git: commitWorkingTree })) {
  const project = join(scratch, `from-${name}`);
  step(`${name}: install`, () => installInto(project, source(), env));
  tryInstallation(name, project);
}

tryWithoutSqlite(join(scratch, 'from-tarball'), scratch);
await tryTools(join(scratch, 'from-tarball'), scratch);
