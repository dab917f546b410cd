import { mkdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run } from './run.js';

/**
 * The two installs would compile SQLite three times wherever its prebuilt binding cannot be downloaded. This offers
 * the checkout's binding to better-sqlite3's own installer instead. If another version is installed, that one is
 * compiled, without optimisation. Returns the environment for npm.
 */
export function reuseSqliteBinding(scratch) {
  const source = join(root, 'node_modules/better-sqlite3');
  const { version } = JSON.parse(readFileSync(join(source, 'package.json'), 'utf8'));
  const folder = join(scratch, 'prebuilds');
  const name = `better-sqlite3-v${version}-node-v${process.versions.modules}-${process.platform}-${process.arch}.tar.gz`;
  mkdirSync(folder);
  run('tar', ['-czf', join(folder, name), 'build/Release/better_sqlite3.node'], { cwd: source });
  return { npm_config_better_sqlite3_local_prebuilds: folder, CFLAGS: '-O0', CXXFLAGS: '-O0' };
}
