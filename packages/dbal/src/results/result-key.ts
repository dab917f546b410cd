import { isDate } from 'node:util/types';
import type { DataSource } from '../connections/data-source.js';
import { digest } from '../digest.js';

/** Raise it when the stored value, `{ columns, rows }` with rows by position, changes its form. */
const FORMAT = 1;
/**
 * Versions that invalidate only by table store rows without the tags that our writes flush. Keys differ by this word, so
 * such an entry is never taken for one of ours.
 */
const TAGGING = 'row-tags';

/** `statementKey` stands for the SQL, the mapping, the schema and the compiler. No value shows in the key. */
export function resultKey(dataSource: DataSource, statementKey: string, values: readonly unknown[]): string {
  return `rows:${FORMAT}:${digest(TAGGING + dataSource.identity + statementKey + serialize(values))}`;
}

/** Values that differ in type or content never get the same text. */
function serialize(value: unknown): string {
  if (Array.isArray(value)) return `[${value.map(serialize).join()}]`;
  if (typeof value === 'bigint') return `${value}n`;
  if (typeof value === 'number') return Object.is(value, -0) ? '-0' : String(value);
  if (isDate(value)) return `@${value.getTime()}`;
  if (value instanceof Uint8Array) return `#${Buffer.from(value).toString('base64')}`;
  // pg asks an object how it wants to be sent, and its fields may be private.
  const own = (value as { toPostgres?: (nested: typeof serialize) => unknown } | null)?.toPostgres?.(serialize);
  return own === undefined ? JSON.stringify(value) : `<${serialize(own)}>`;
}
