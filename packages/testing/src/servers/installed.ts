import { existsSync, readdirSync } from 'node:fs';
import { delimiter, join } from 'node:path';
import { UnstaleError } from '@unstale/core';

const SOFTWARE = {
  redis: { programs: ['redis-server', 'redis-cli'], apt: 'redis-server', brew: 'redis' },
  memcached: { programs: ['memcached'], apt: 'memcached', brew: 'memcached' },
  postgres: { programs: ['postgres', 'initdb', 'psql'], apt: 'postgresql', brew: 'postgresql' },
  mariadb: { programs: ['mariadbd', 'mariadb-install-db', 'mariadb'], apt: 'mariadb-server', brew: 'mariadb' },
  pgbouncer: { programs: ['pgbouncer'], apt: 'pgbouncer', brew: 'pgbouncer' },
  sqlite3: { programs: ['sqlite3'], apt: 'sqlite3', brew: 'sqlite' },
  openssl: { programs: ['openssl'], apt: 'openssl', brew: 'openssl' },
};

export type Software = keyof typeof SOFTWARE;

/** Debian keeps servers off an ordinary user's PATH. `UNSTALE_TEST_PATH` names folders with other versions to try. */
function searchFolders(): string[] {
  const postgres = '/usr/lib/postgresql';
  const versions = existsSync(postgres) ? readdirSync(postgres).sort((a, b) => Number(b) - Number(a)) : [];
  return [
    ...(process.env.UNSTALE_TEST_PATH ?? '').split(delimiter).filter(Boolean),
    ...versions.map((version) => join(postgres, version, 'bin')),
    ...(process.env.PATH ?? '').split(delimiter).filter(Boolean),
    '/usr/sbin',
    '/usr/local/sbin',
  ];
}

function find(program: string): string | undefined {
  return searchFolders()
    .map((folder) => join(folder, program))
    .find((path) => existsSync(path));
}

function notInstalled(software: Software): UnstaleError {
  const { apt, brew } = SOFTWARE[software];
  const command = process.platform === 'darwin' ? `brew install ${brew}` : `sudo apt-get install ${apt}`;
  return new UnstaleError('SERVER_NOT_INSTALLED', `${software} is not installed. Install it with: ${command}`);
}

/** True under `npm run test:quick`, which starts no server. */
const isQuickRun = (): boolean => process.env.UNSTALE_QUICK_TESTS === '1';

export function programPath(software: Software, program: string): string {
  if (isQuickRun()) throw new Error(`test:quick starts no servers. Guard this test with isInstalled('${software}').`);
  const path = find(program);
  if (path === undefined) throw notInstalled(software);
  return path;
}

const announced = new Set<Software>();

/**
 * For `describe.runIf`. Prints the install command of what is missing, or throws when `CI` is set. In a quick run,
 * nothing counts as installed.
 */
export function isInstalled(...wanted: Software[]): boolean {
  if (isQuickRun()) return wanted.length === 0;
  const missing = wanted.filter((software) => !SOFTWARE[software].programs.every(find));
  for (const software of missing) {
    if (process.env.CI) throw notInstalled(software);
    if (!announced.has(software)) process.stderr.write(`Skipped: ${notInstalled(software).message}\n`);
    announced.add(software);
  }
  return missing.length === 0;
}
