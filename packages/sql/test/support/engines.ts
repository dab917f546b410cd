import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { createDatabase } from 'unstale/dbal';
import { afterAll, beforeAll, describe } from 'vitest';

const SERVERS = { postgres: ['postgres', startPostgres], mysql: ['mariadb', startMariaDb] };

/** Defines the same tests for each dialect. `open()` gives a new, empty database, which is closed at the end. */
export function onEach(dialects, define) {
  for (const dialect of dialects) {
    const [program, start] = SERVERS[dialect] ?? [];
    describe.runIf(!program || isInstalled(program))(dialect, () => {
      const opened = [];
      let server;
      beforeAll(async () => void (server = await start?.()), 60_000);
      afterAll(async () => {
        await Promise.all(opened.map((db) => db.close()));
        await server?.stop();
      });
      async function open(url) {
        url ??= server ? await server.createDatabase() : 'sqlite::memory:';
        const db = createDatabase({ url });
        opened.push(db);
        return { db, url };
      }
      define({ dialect, open });
    });
  }
}

export const column = (rows) => rows.map((row) => Object.values(row)[0]);
