import type { Command } from '../compile/compiled-statement.js';
import type { DialectName } from '../dialects/dialect.js';
import { kindOf } from './kinds.js';

const MYSQL_MAX_PLACEHOLDERS = 65_535;

export const ORACLE_LIST_LIMIT = 1000;

const NO_ROWS: Partial<Record<DialectName, string>> = { mssql: 'SELECT NULL WHERE 1 = 0' };

/** Lengths are rounded up to a power of two, so that a server keeps few prepared statements for one query. */
function placeholderCount(dialect: DialectName, length: number): number {
  return dialect === 'mysql' && length > 4 ? 2 ** Math.ceil(Math.log2(length)) : length;
}

/** Whether a list is sent as one JSON document, because it would exceed its share of MySQL's placeholder limit. */
function travelsAsJson(dialect: DialectName, { bindings }: Command, length: number): boolean {
  if (dialect !== 'mysql') return false;
  const share = (MYSQL_MAX_PLACEHOLDERS - bindings.length) / bindings.filter(({ list }) => list).length;
  return placeholderCount(dialect, length) > share;
}

/** The SQL between the parentheses of `IN (?)` for an array. */
export function expandList(
  dialect: DialectName,
  command: Command,
  list: readonly unknown[],
  next: () => string,
  between = ', ',
): string {
  if (list.length === 0) return NO_ROWS[dialect] ?? 'SELECT NULL FROM DUAL WHERE 1 = 0';
  if (!travelsAsJson(dialect, command, list.length)) {
    const placeholders = Array.from({ length: placeholderCount(dialect, list.length) }, next);
    return placeholders.reduce((text, one, at) => text + (at % ORACLE_LIST_LIMIT ? ', ' : between) + one);
  }
  const kind = kindOf(list);
  const longest = list.reduce<number>(
    (most, member) => Math.max(most, (member as { length?: number } | null)?.length ?? 0),
    32,
  );
  const text =
    kind === 'binary[]' ? `VARCHAR(${longest * 2}) CHARACTER SET ascii` : `VARCHAR(${longest}) CHARACTER SET utf8mb4`;
  const type = kind === 'integer[]' ? 'BIGINT' : kind === 'double[]' ? 'DOUBLE' : text;
  const member = kind === 'binary[]' ? 'UNHEX(item)' : 'item';
  return `SELECT ${member} FROM JSON_TABLE(${next()}, '$[*]' COLUMNS (item ${type} PATH '$')) AS items`;
}

/** The values for the placeholders of `expandList`. */
export function listValues(dialect: DialectName, command: Command, list: readonly unknown[]): readonly unknown[] {
  if (!travelsAsJson(dialect, command, list.length)) {
    return Array.from(
      { length: placeholderCount(dialect, list.length) },
      (_, at) => list[Math.min(at, list.length - 1)],
    );
  }
  const plain = list.map((member) =>
    Buffer.isBuffer(member) ? member.toString('hex') : typeof member === 'bigint' ? String(member) : member,
  );
  return [JSON.stringify(plain)];
}
