import { constants, existsSync } from 'node:fs';
import { copyFile, open, stat } from 'node:fs/promises';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { UnstaleError } from '@unstale/core';
import { userPath } from '../toolkit/terminal.js';

export interface DatabaseChoice {
  readonly url: string;
  /** Safe to show, and to hand on in a report. */
  readonly label: string;
}

const SQLITE_SIGNATURE = 'SQLite format 3\0';
const [WRITE_VERSION_OFFSET, WAL_VERSION] = [18, 2];

/** A URL with neither its login nor its query, either of which may hold a secret. */
export function withoutSecrets(url: string): string {
  const scheme = /^[\w+.-]+:\/+/.exec(url)?.[0] ?? '';
  // With a ? or # before an @, there is no telling which of the two stands in a password.
  if (/[?#].*@/s.test(url)) return `${scheme}…`;
  return scheme + url.slice(scheme.length).replace(/.*@|[?#].*/gs, '');
}

async function readHeader(path: string): Promise<Buffer> {
  const refusal = (reason: string) => new UnstaleError('INVALID_DATABASE', `${path} ${reason}`);
  const found = await stat(path).catch(() => undefined);
  if (!found) throw refusal('does not exist. Give --db a SQLite file, or a postgres:// or mysql:// URL.');
  if (!found.isFile()) throw refusal('is not a file. Give --db a SQLite file.');
  const file = await open(path);
  const { buffer } = await file.read(Buffer.alloc(100)).finally(() => file.close());
  if (buffer.toString('latin1').startsWith(SQLITE_SIGNATURE)) return buffer;
  throw refusal('is not a SQLite database. If it is a SQL dump, load it first with: unstale db:import');
}

/** Takes what `--db` was given: a path, a `sqlite:` URL or a server's URL. */
export async function chooseDatabase(choice: string, scratch: string): Promise<DatabaseChoice> {
  if (/^(postgres(ql)?|mysql|mariadb):\/\//i.test(choice)) return { url: choice, label: withoutSecrets(choice) };
  if (/^(?!sqlite:|file:)[\w+.-]{2,}:(\/|.*@)/i.test(choice)) {
    const advice = 'Give a SQLite file, postgres://user:password@host/database or mysql://user:password@host/database.';
    throw new UnstaleError('INVALID_DATABASE', `The demo cannot open the URL given to --db. ${advice}`);
  }

  const path = /^file:\/\//i.test(choice) ? fileURLToPath(choice) : userPath(choice.replace(/^sqlite:(\/\/)?/i, ''));
  const header = await readHeader(path);
  // Opening a WAL database, even read-only, creates -wal and -shm files beside it. Use a copy unless they exist
  // already.
  if (header[WRITE_VERSION_OFFSET] !== WAL_VERSION || existsSync(`${path}-wal`)) {
    return { url: `sqlite:${path}`, label: path };
  }
  const copy = join(scratch, 'copy.sqlite');
  await copyFile(path, copy, constants.COPYFILE_FICLONE);
  return { url: `sqlite:${copy}`, label: path };
}
