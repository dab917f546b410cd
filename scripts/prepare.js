// Installs and builds whatever is missing, so that every npm script works on a fresh clone.
// It has no dependencies, and writes only to stderr so that `npm pack --json` stays parsable.
import { spawnSync } from 'node:child_process';
import { createHash } from 'node:crypto';
import { existsSync, readFileSync, writeFileSync } from 'node:fs';
import { fileURLToPath } from 'node:url';

process.chdir(fileURLToPath(new URL('..', import.meta.url)));

const STAMP = 'node_modules/.unstale-lockfile';
const TURBO = 'node_modules/turbo/bin/turbo';

function run(args, env) {
  const { status } = spawnSync(process.execPath, args, { stdio: ['ignore', 2, 2], env: { ...process.env, ...env } });
  if (status !== 0) process.exit(status ?? 1);
}

function install() {
  const lockfile = createHash('sha256').update(readFileSync('package-lock.json')).digest('hex');
  const justInstalled = ['install', 'ci'].includes(process.env.npm_command);
  const outdated = !justInstalled && existsSync(STAMP) && readFileSync(STAMP, 'utf8') !== lockfile;
  if (outdated || !existsSync(TURBO)) {
    console.error('Installing dependencies. The first time, SQLite may be compiled, which takes a minute or two.');
    // The nested npm inherits the outer command's flags, so the ones that would break it are reset.
    const flags = ['--include=dev', '--global=false', '--dry-run=false', '--json=false'];
    run([process.env.npm_execpath, 'ci', ...flags], { UNSTALE_INSTALLING: '1' });
  }
  writeFileSync(STAMP, lockfile);
}

if (!process.env.UNSTALE_INSTALLING) {
  install();
  // Installing and packing need only what is published.
  const scope = process.env.npm_lifecycle_event === 'prepare' ? ['--filter=//', '--filter=./packages/*'] : [];
  run([TURBO, 'run', 'build', 'build:entries', '--concurrency=100%', ...scope], {
    TURBO_TELEMETRY_DISABLED: '1',
    DO_NOT_TRACK: '1',
  });
}
