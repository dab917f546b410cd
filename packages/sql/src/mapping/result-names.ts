import type { Schema } from '../schema/schema.js';
import type { Query, SelectItem } from '../syntax/index.js';
import { QueryMapper } from './query-mapper.js';

const ALIAS = 'result';

/** Renames a query's result columns. If its clauses may use the old names, it is wrapped in a derived table. */
export function renameResult(query: Query, rename: (name: string) => string, schema: Schema | undefined): Query {
  const names = new QueryMapper([], schema, true).query(query).columnSet.columns.map(({ physical }) => physical);
  if (names.every((name) => rename(name) === name)) return query;
  if (
    query.kind === 'select' &&
    !(query.orderBy ?? query.groupBy ?? query.having) &&
    query.items.every((item) => item.kind === 'item')
  ) {
    return { ...query, items: query.items.map((item) => ({ ...item, name: rename(item.name), aliased: true })) };
  }
  const items = names.map((name): SelectItem => ({
    kind: 'item',
    expression: { kind: 'column', table: ALIAS, name },
    name: rename(name),
    aliased: true,
  }));
  return { kind: 'select', distinct: false, items, from: { kind: 'derived', query, alias: ALIAS } };
}
