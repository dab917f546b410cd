import type { Database } from 'better-sqlite3';

/** In WAL mode, as better-sqlite3 advises for speed. */
export async function openSqlite(path: string): Promise<Database> {
  const { default: Sqlite } = await import('better-sqlite3');
  const db = new Sqlite(path);
  db.pragma('journal_mode = WAL');
  db.pragma('synchronous = NORMAL');
  return db;
}
