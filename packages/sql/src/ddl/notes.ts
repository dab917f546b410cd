import { isRecord, UnstaleError } from '@unstale/core';
import { knownCollation } from '../collation/collations.js';
import type { ValueType } from '../types/value-type.js';

/**
 * MySQL attributes that the engine's catalogue cannot hold, stored in the object's comment as `unstale:1 {…}`. A
 * comment survives renames and dumps, and other tools ignore it.
 */
export interface Note {
  /** Column: MySQL's type. It is ignored once the engine's type is no longer `native`. */
  readonly type?: string;
  readonly native?: string;
  readonly touched?: boolean;
  /** Column or table. */
  readonly collation?: string;
  readonly comment?: string;
  /** Table: the order of its columns. */
  readonly order?: readonly string[];
  /** SQLite table: its primary key only serves AUTO_INCREMENT, and in MySQL it would have none. */
  readonly keyless?: boolean;
  /** Index: the name of the MySQL key that it implements. */
  readonly key?: string;
  readonly unique?: boolean;
  readonly folded?: boolean;
  readonly lengths?: readonly number[];
  /** Index: an extra index that enforces its key. The note of another index describes the key. */
  readonly support?: boolean;
  /** View: the types of its columns, and whether its rows depend only on the tables that it reads. */
  readonly columns?: readonly ValueType[];
  readonly repeatable?: boolean;
}

const VERSION = 2;
const NOTE = /unstale:(\d+) (\{.*\})/;

/** Empty when there is nothing to note. Slashes are escaped, so the text can neither open nor close a SQL comment. */
export function writeNote(note: Note): string {
  const json = JSON.stringify(note, (_, value: unknown) => (value === false ? undefined : value));
  const escaped = json.replace(
    /[/\u2028\u2029]/g,
    (found) => `\\u${found.charCodeAt(0).toString(16).padStart(4, '0')}`,
  );
  return json === '{}' ? '' : `unstale:${versionFor(note)} ${escaped}`;
}

/** Format 2 adds case-insensitive collations, which a reader of format 1 would get wrong. Other notes stay format 1. */
function versionFor({ collation, columns = [] }: Note): number {
  return knownCollation(collation) || columns.some((type) => type.collation) ? 2 : 1;
}

/** Reads the note in a comment. Any other comment is the user's, and is returned as `comment`. */
export function readNote(comment: string | null | undefined): Note {
  const [, version, json] = NOTE.exec(comment ?? '') ?? [];
  if (json === undefined) return comment ? { comment } : {};
  if (Number(version) > VERSION) {
    throw new UnstaleError(
      'SCHEMA_TOO_NEW',
      `A newer Unstale defined part of this database (format ${version}; this one reads ${VERSION}). Upgrade Unstale.`,
    );
  }
  try {
    const note: unknown = JSON.parse(json);
    return isRecord(note) ? note : {};
  } catch {
    return { comment: comment! };
  }
}
