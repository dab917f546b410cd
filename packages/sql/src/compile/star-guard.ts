import { quoteName } from '../fragments/quote-name.js';
import { parse } from '../parse/parse.js';
import { findTable } from '../schema/lookup.js';
import type { Schema } from '../schema/schema.js';
import { contains } from '../syntax/walk.js';
import type { CompiledStatement } from './compiled-statement.js';

/**
 * The translation expands `*` to the columns in `schema`, so it would miss one that another client adds later. This
 * returns the query with one more CTE, which PostgreSQL never runs but rejects once a table has more columns. Returns
 * undefined if no guard is needed. `sql` is the statement as written.
 */
export function withStarGuard(
  sql: string,
  compiled: CompiledStatement,
  schema: Schema | undefined,
): CompiledStatement | undefined {
  if (compiled.dialect !== 'postgres' || !sql.includes('*')) return undefined;
  const query = parse(sql);
  if (query.kind !== 'select' && query.kind !== 'compound') return undefined;
  const tables = compiled.reads.flatMap((name) => findTable(schema, name) ?? []);
  if (tables.length === 0 || !contains(query, ({ kind }) => kind === 'star', true)) return undefined;
  const tests = tables.map(({ name, columns }) => {
    const nulls = columns.map(() => 'NULL').join();
    return `EXISTS (SELECT * FROM ${quoteName(name)} UNION ALL SELECT ${nulls})`;
  });
  const guard = `unstale_columns AS (SELECT ${tests.join(', ')})`;
  if (!query.with) return { ...compiled, sql: `WITH ${guard} ${compiled.sql}` };
  // A translation starts with the query's own WITH clause, and there can be only one.
  const opening = query.with.recursive ? 'WITH RECURSIVE ' : 'WITH ';
  return { ...compiled, sql: `${opening}${guard}, ${compiled.sql.slice(opening.length)}` };
}
