import { createHash } from 'node:crypto';
import { UnstaleError } from '@unstale/core';
import type { Database } from '@unstale/dbal';
import type { QueryDefinition } from '../definitions/queries.js';
import { hasCode, RequestError } from '../errors.js';

export const QUERY_TABLE = 'unstale_saved_queries';

/** Raise it when the JSON in `definition` or `draft` changes its format, and keep reading the earlier versions. */
const FORMAT_VERSION = 2;
/** Format 2 only added settings, so format 1 is read as it is. */
const READABLE_VERSIONS = [1, 2];

const CREATE_TABLE = `CREATE TABLE IF NOT EXISTS ${QUERY_TABLE} (
  name VARCHAR(64) NOT NULL PRIMARY KEY,
  format_version INT NOT NULL,
  revision INT NOT NULL,
  definition MEDIUMTEXT NOT NULL,
  draft MEDIUMTEXT NOT NULL,
  saved_at DATETIME NOT NULL)`;

export interface StoredQuery {
  readonly name: string;
  readonly format_version: number;
  /** Counts the saves, so that one administrator does not overwrite another's. */
  readonly revision: number;
  /** JSON. */
  readonly definition: string;
  /** JSON: what was entered in the builder. */
  readonly draft: string;
}

/** The queries made in the admin. The table is created by the first save, so reading needs no right to write. */
export class QueryStore {
  constructor(private readonly db: Database) {}

  all(): Promise<StoredQuery[]> {
    return this.select('ORDER BY name', []);
  }

  async find(name: string): Promise<StoredQuery | undefined> {
    return (await this.select('WHERE name = ?', [name])).find((stored) => stored.name === name);
  }

  async ensureTable(): Promise<void> {
    const { tables } = await this.db.schema();
    if (!tables.some((table) => table.name === QUERY_TABLE)) await this.db.execute(CREATE_TABLE);
  }

  /** `revision` is the one that was edited; 0 for a new query. */
  async save(name: string, definition: QueryDefinition, draft: object, revision: number): Promise<void> {
    const row = {
      format_version: FORMAT_VERSION,
      revision: revision + 1,
      definition: JSON.stringify(definition),
      draft: JSON.stringify(draft),
      saved_at: new Date().toISOString().slice(0, 19).replace('T', ' '),
    };
    if (revision > 0) {
      if ((await this.db.update(QUERY_TABLE, row, { name, revision })).affectedRows === 1) return;
      throw changedMeanwhile(name);
    }
    try {
      await this.db.insert(QUERY_TABLE, { name, ...row });
    } catch (error) {
      throw hasCode(error, 'UNIQUE_VIOLATION') ? nameTaken(name) : error;
    }
  }

  async remove(name: string): Promise<void> {
    await this.db.delete(QUERY_TABLE, { name });
  }

  private async select(clause: string, params: string[]): Promise<StoredQuery[]> {
    try {
      const columns = 'name, format_version, revision, definition, draft';
      return await this.db.query<StoredQuery>(`SELECT ${columns} FROM ${QUERY_TABLE} ${clause}`, params);
    } catch (error) {
      if (hasCode(error, 'SQL_UNKNOWN_TABLE')) return [];
      throw error;
    }
  }
}

/** Identifies a saved state. The hash tells a query from a deleted one that had the same name and revision. */
export const versionOf = (stored: StoredQuery | undefined): string =>
  stored ? `${stored.revision}-${createHash('sha256').update(stored.draft).digest('hex').slice(0, 16)}` : 'none';

export const changedMeanwhile = (name: string): RequestError =>
  new RequestError(409, `Someone else changed "${name}" after you opened it. Save again to replace their version.`);

export const nameTaken = (name: string): RequestError =>
  new RequestError(409, `There is already a query named "${name}". Choose another name.`);

export function readStored<Value>(stored: StoredQuery, column: 'definition' | 'draft'): Value {
  const unreadable = (reason: string, cause?: unknown) =>
    new UnstaleError('SAVED_QUERY_UNREADABLE', `Saved query "${stored.name}" ${reason}`, { cause });
  if (!READABLE_VERSIONS.includes(stored.format_version)) {
    throw unreadable(
      `has format ${stored.format_version}, but this version reads up to ${FORMAT_VERSION}. Upgrade Unstale.`,
    );
  }
  try {
    return JSON.parse(stored[column]) as Value;
  } catch (error) {
    throw unreadable(`is damaged: its ${column} is not JSON. Restore its row in ${QUERY_TABLE}, or delete it.`, error);
  }
}
