import { join } from 'node:path';
import { headline, seededRandom, slugOf } from '@unstale/demo';
import type { Environment } from '../harness/row.js';
import { openSqlite } from '../stores/sqlite-file.js';

export type Engine = 'sqlite' | 'postgres' | 'mariadb';

export const PAGES = 5000;
export const PAGE_COLUMNS = ['uid', 'pid', 'title', 'slug', 'views'] as const;

export type Page = ReturnType<typeof makePage>;

export function makePage(uid: number) {
  const title = headline(seededRandom(uid));
  return { uid, pid: uid % 50, title, slug: slugOf(title), views: uid * 3 };
}

/** Creates the table with the engine's own client, so that it is alike for all. Returns the database's URL. */
export async function createPages(engine: Engine, { url, directory }: Environment): Promise<string> {
  const rows = Array.from({ length: PAGES }, (_, uid) => makePage(uid));
  const statements = [
    `CREATE TABLE pages (uid INTEGER NOT NULL PRIMARY KEY, pid INTEGER NOT NULL, title VARCHAR(160) NOT NULL,
      slug VARCHAR(160) NOT NULL, views INTEGER NOT NULL)`,
    `INSERT INTO pages VALUES ${rows.map((row) => `(${row.uid}, ${row.pid}, '${row.title}', '${row.slug}', ${row.views})`).join()}`,
  ];
  if (engine === 'sqlite') {
    const path = join(directory, 'pages.sqlite');
    (await openSqlite(path)).exec(statements.join(';')).close();
    return `sqlite:${path}`;
  }
  if (engine === 'postgres') {
    const client = new (await import('pg')).Client(url);
    await client.connect();
    await client.query([...statements, 'ANALYZE pages'].join(';'));
    await client.end();
  } else {
    const connection = await (await import('mysql2/promise')).createConnection(url);
    for (const statement of statements) await connection.query(statement);
    await connection.end();
  }
  return url;
}
