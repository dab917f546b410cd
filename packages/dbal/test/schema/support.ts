import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { createDatabase } from 'unstale/dbal';
import { afterAll, afterEach, beforeAll } from 'vitest';

export const ENGINES = ['sqlite', ...(isInstalled('postgres', 'mariadb') ? ['postgres', 'mysql'] : [])];

/** Starts the servers for a test file. `open` gives an empty database, which is closed after the test. */
export function useEngines(engines = ENGINES) {
  const servers = {};
  const opened = [];
  beforeAll(async () => {
    const starts = { postgres: startPostgres, mysql: startMariaDb };
    await Promise.all(
      engines.filter((name) => name in starts).map(async (name) => (servers[name] = await starts[name]())),
    );
  }, 120_000);
  afterEach(() => Promise.all(opened.splice(0).map((db) => db.close())));
  afterAll(() => Promise.all(Object.values(servers).map((server) => server.stop())));

  const urlOf = async (engine) => (engine === 'sqlite' ? 'sqlite::memory:' : servers[engine].createDatabase());
  async function open(engine, options = {}) {
    const db = createDatabase({ ...options, url: options.url ?? (await urlOf(engine)) });
    opened.push(db);
    return db;
  }
  return { open, urlOf, servers };
}

export async function tableOf(db, name) {
  return (await db.schema()).tables.find((table) => table.name === name);
}
