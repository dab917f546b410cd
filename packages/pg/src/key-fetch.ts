import type { WriteTags } from '@unstale/invalidation';
import { quoteName } from '@unstale/sql';
import type { DataText } from './plan.js';
import type { SchemaIndex } from './schema-index.js';

/** How to learn the keys of the rows that a write touches, where its text does not give them. */
export interface KeyFetch {
  /** Added to the statement's end. It returns one more column: the row's keys as a JSON array. */
  readonly suffix: string;
  /** Whether those are the keys from before the write or after it. */
  readonly side: 'before' | 'after';
}

const EVENTS: Partial<Record<string, string>> = { InsertStmt: 'insert', UpdateStmt: 'update', DeleteStmt: 'delete' };

export function keyFetchOf(
  { facts, label, only, returns }: DataText,
  tags: WriteTags,
  index: SchemaIndex,
): KeyFetch | undefined {
  const [write, ...others] = facts.writes;
  if (others.length > 0 || EVENTS[only ?? ''] !== write!.event || tags.missingKeys.length === 0) return undefined;
  const { alias } = write!.table;
  const table = index.table(write!.table)!;
  // After a semicolon there may be a comment, which would part the suffix from the statement.
  if (withoutEnd(label).includes(';') || !index.isReturnable(table)) return undefined;
  if (facts.reads.some((use) => use.alias === alias)) return undefined;
  const names = tags.missingKeys.map(quoteName);
  const texts = names.map((name) => `${name}::text`);
  // If someone has just dropped one of the columns, its name finds the outer NULL, and the user's write does not fail.
  const keys = `SELECT pg_catalog.json_build_array(${texts.join(', ')}) FROM (SELECT ${quoteName(alias)}.*) AS unstale_row`;
  const fallbacks = names.map((name) => `NULL AS ${name}`).join(', ');
  return {
    suffix: `\n${returns ? ',' : 'RETURNING'} (SELECT (${keys}) FROM (SELECT ${fallbacks}) AS unstale_keys)`,
    side: write!.event === 'delete' ? 'before' : 'after',
  };
}

/** Without the semicolons and spaces at its end. */
export function withoutEnd(sql: string): string {
  let end = sql.length;
  while (end > 0 && '; \t\r\n'.includes(sql[end - 1]!)) end--;
  return sql.slice(0, end);
}
