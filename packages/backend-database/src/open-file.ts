import { existsSync, statSync } from 'node:fs';
import { uptime } from 'node:os';
import { loadSqlite, UnstaleError } from '@unstale/core';
import type Sqlite from 'better-sqlite3';
import { deleteLog } from './generations.js';
import { REVISION_SCHEMA } from './record-reader.js';

/** "Unst", in the file's header. */
const APPLICATION_ID = 0x556e7374;
const FORMAT_VERSION = 1;

const SCHEMA = `
  CREATE TABLE records (id INTEGER PRIMARY KEY, key TEXT NOT NULL UNIQUE, expires_at REAL, value BLOB NOT NULL);
  ${REVISION_SCHEMA}
  PRAGMA application_id = ${APPLICATION_ID};
  PRAGMA user_version = ${FORMAT_VERSION};`;

/** Every process checks this often that its file is still the current one. Creating a file waits this long. */
export const RECHECK_MS = 10;

/** The longest that a lock may block the event loop. A longer wait goes on in the background. */
const BLOCKING_WAIT_MS = 20;

export function codeOf(error: unknown): string {
  const code = (error as { code?: unknown } | undefined)?.code;
  return typeof code === 'string' ? code : '';
}

/** Opens or creates a cache file. Returns `undefined`, without writing, for a damaged file or another program's. */
export function openFile(path: string): Sqlite.Database | undefined {
  if (isTruncated(path)) return undefined;
  const open = loadSqlite<Sqlite.Database>();
  const hostCrashed = wasOpenAtShutdown(path);
  const database = open(path, { timeout: BLOCKING_WAIT_MS });
  try {
    const owner = database.transaction(ownerOf)(database);
    if (owner === 'nobody') create(database);
    if (database.transaction(ownerOf)(database) !== 'us') return void database.close();
    checkVersion(database, path);
    database.pragma('journal_mode = WAL');
    database.exec('PRAGMA synchronous = NORMAL; PRAGMA journal_size_limit = 16777216');
    // Commits are not synced one by one, so a power cut may have undone the last invalidations.
    if (hostCrashed) database.exec('DELETE FROM records');
    return database;
  } catch (error) {
    database.close();
    throw error;
  }
}

/** Finds damage that SQLite would take for a new database: one byte, or no bytes while another process has it open. */
function isTruncated(path: string): boolean {
  const inUse = existsSync(`${path}-shm`);
  const size = statSync(path, { throwIfNoEntry: false })?.size;
  return size === 1 || (size === 0 && inUse);
}

function ownerOf(database: Sqlite.Database): 'us' | 'nobody' | 'someone else' {
  const read = (name: string) => database.pragma(name, { simple: true });
  if (read('application_id') === APPLICATION_ID) return 'us';
  const untouched = ['application_id', 'user_version', 'schema_version'].every((name) => read(name) === 0);
  return untouched ? 'nobody' : 'someone else';
}

function create(database: Sqlite.Database): void {
  const write = database.transaction(() => {
    if (ownerOf(database) !== 'nobody') return;
    // A deleted file's write-ahead log may remain. While any process has it open, SQLite would apply it to this file.
    if (database.pragma('journal_mode', { simple: true }) !== 'wal') deleteLog(database.name);
    database.exec(SCHEMA);
    // Wait until every process has noticed the new file. Otherwise one could still read the old file after an
    // invalidation was written to this one.
    Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, RECHECK_MS);
  });
  write.immediate();
}

function checkVersion(database: Sqlite.Database, path: string): void {
  const version = database.pragma('user_version', { simple: true }) as number;
  if (version === FORMAT_VERSION) return;
  throw new UnstaleError(
    'CACHE_FILE_TOO_NEW',
    `The cache file ${path} has format ${version}, and this version of Unstale reads ${FORMAT_VERSION}. ` +
      'Upgrade Unstale, or delete the file.',
  );
}

/** The last process to close the file removes its log, so a log from before the last boot means a crash. */
function wasOpenAtShutdown(path: string): boolean {
  const log = statSync(`${path}-wal`, { throwIfNoEntry: false });
  return log !== undefined && log.mtimeMs < Date.now() - uptime() * 1000;
}
