import { LRUCache } from 'lru-cache';
import type { BoundQuery } from '../definitions/common.js';
import { quoteName } from './quoting.js';
import { type Node, printNodes, readNodes, textOf, tokensOf } from './tokens.js';

export interface Sorting {
  readonly column: string;
  readonly descending: boolean;
}

/** A SELECT, split at the places where paging inserts SQL. */
interface SelectParts {
  /** Everything before ORDER BY. */
  readonly body: string;
  readonly order?: string;
  /** The name that the order ends with. */
  readonly lastOrdered?: string;
  readonly limit?: string;
  /** Present when the rows can be counted without selecting them. */
  readonly plainCount?: string;
  readonly countParameters: readonly string[];
}

const CHANGES_ROW_COUNT = new Set('DISTINCT DISTINCTROW GROUP HAVING WINDOW UNION INTERSECT EXCEPT LIMIT'.split(' '));
const AGGREGATE = /^(COUNT|SUM|AVG|MIN|MAX|GROUP_CONCAT|JSON_\w+AGG|BIT_(AND|OR|XOR)|STD\w*|VAR\w+)$/;

const splitSelects = new LRUCache<string, SelectParts>({ max: 500, memoMethod: (sql) => splitSelect(sql) });

function splitSelect(sql: string): SelectParts {
  const nodes = readNodes(sql);
  const find = (keyword: string) => {
    const index = nodes.findIndex((node) => node.keyword === keyword);
    return index === -1 ? nodes.length : index;
  };
  const [select, from, limit] = [find('SELECT'), find('FROM'), find('LIMIT')];
  const order = Math.min(find('ORDER'), limit);
  const body = nodes.slice(0, order);
  const print = (part: readonly Node[]) => printNodes(part).trim() || undefined;

  const isPlain =
    select < from &&
    from < order &&
    !nodes.some((node) => CHANGES_ROW_COUNT.has(node.keyword ?? '')) &&
    !hasAggregate([...nodes.slice(select, from), ...nodes.slice(order)]);
  const counted = isPlain
    ? [...nodes.slice(0, select + 1), ...nodes.slice(from, order)]
    : limit < nodes.length
      ? nodes
      : body;
  const ordering = nodes.slice(order + 2, limit);
  return {
    body: printNodes(body),
    order: print(ordering),
    lastOrdered: textOf(ordering.findLast((node) => !['ASC', 'DESC'].includes(node.keyword ?? '')))?.replace(/`/g, ''),
    limit: print(nodes.slice(limit)),
    plainCount: isPlain
      ? `${printNodes(nodes.slice(0, select + 1))} COUNT(*) AS total ${print(nodes.slice(from, order))}`
      : undefined,
    countParameters: tokensOf(counted).flatMap(({ kind, text }) => (kind === 'parameter' ? text.slice(1) : [])),
  };
}

/** Includes aggregates in subqueries, because one that refers to the outer rows aggregates the outer query. */
const hasAggregate = (nodes: readonly Node[]) => tokensOf(nodes).some((token) => AGGREGATE.test(token.keyword ?? ''));

/** Selects from a statement's rows. Its columns are renamed, because a join may give two of them one name. */
function selectFromRows(sql: string, columns: readonly string[], items: string): string {
  return `WITH paged_rows (${columns.map((_, index) => `c${index}`).join(', ')}) AS (${sql}) SELECT ${items} FROM paged_rows`;
}

export function countQuery({ sql, params }: BoundQuery, columns: readonly string[]): BoundQuery {
  const { body, limit, plainCount, countParameters } = splitSelects.memo(sql);
  return {
    sql: plainCount ?? selectFromRows(limit ? sql : body, columns, 'COUNT(*) AS total'),
    params: Object.fromEntries(countParameters.map((name) => [name, params[name]!])),
  };
}

export interface Slice {
  readonly sorting?: Sorting;
  readonly offset: number;
  readonly size: number;
}

/**
 * Adds sorting and paging. The first column, usually the key, breaks ties, or rows could repeat or vanish between
 * pages.
 */
export function sliceQuery({ sql, params }: BoundQuery, columns: readonly string[], slice: Slice): BoundQuery {
  const { body, order, lastOrdered, limit } = splitSelects.memo(sql);
  const { sorting, offset, size } = slice;
  const terms: string[] = [];
  if (sorting) terms.push(`${columns.lastIndexOf(sorting.column) + 1}${sorting.descending ? ' DESC' : ''}`);
  if (order && !limit) terms.push(order);
  const last = order && !limit ? lastOrdered : sorting?.column;
  if (terms.length > 0 && last !== columns[0]) terms.push('1');

  // A query's own LIMIT decides which rows there are, so sorting and paging happen around it.
  const source = limit
    ? selectFromRows(sql, columns, columns.map((name, index) => `c${index} AS ${quoteName(name)}`).join(', '))
    : body;
  return {
    sql: `${source}${terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : ''} LIMIT :page_size OFFSET :page_offset`,
    params: { ...params, page_size: size, page_offset: offset },
  };
}
