import { DIALECTS } from '../dialects/index.js';
import { findTable } from '../schema/lookup.js';
import type { Schema } from '../schema/schema.js';
import type { Query } from '../syntax/index.js';
import { contains, type Node } from '../syntax/walk.js';
import { Bindings } from './bindings.js';
import type { ParameterKind } from './compiled-statement.js';
import type { Survey } from './survey.js';

/**
 * A TIME that is used as a date means that time today, so the query depends on the clock although it calls no clock
 * function. The typed translation reports this as `readsClock`. MySQL's text is printed without types, so a query for
 * MySQL that involves a TIME goes through the typed translation just for this answer. If that refuses it, the answer
 * is yes, and the query is not cached.
 */
export function mayTakeTimeAsDate(
  query: Query,
  found: Survey,
  schema: Schema | undefined,
  kinds: readonly (ParameterKind | undefined)[] = [],
): boolean {
  if (!found.makesTime && !mayUseTimeColumn(query, found, schema)) return false;
  const context = { dialect: 'sqlite', schema, kinds, bindings: new Bindings('sqlite', kinds.length) } as const;
  try {
    return DIALECTS.get('sqlite')!.translate(query, context).readsClock === true;
  } catch {
    return true;
  }
}

function mayUseTimeColumn(query: Query, { tables }: Survey, schema: Schema | undefined): boolean {
  const columns = tables.flatMap(({ name }) => findTable(schema, name)?.columns ?? []);
  const names = new Set(columns.filter(({ type }) => type.kind === 'time').map(({ name }) => name.toLowerCase()));
  if (names.size === 0) return false;
  const mayUse = (node: Node): boolean => {
    if (node.kind === 'column') return names.has(node.name.toLowerCase());
    if (node.kind === 'join') return node.natural || (node.using ?? []).some((name) => names.has(name.toLowerCase()));
    // The outermost `*` only returns its columns. Any other passes them on, perhaps under new names.
    return node.kind === 'star' && !(query.kind === 'select' && query.items.includes(node));
  };
  return contains(query, mayUse, true);
}
