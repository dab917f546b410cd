import { quoteName } from '../../fragments/quote-name.js';
import { firstSelect } from '../../scopes/scope.js';
import type { Compound, Query, SetOperation } from '../../syntax/index.js';
import { contains, type Node } from '../../syntax/walk.js';
import { inGroups } from '../expressions/logic.js';
import type { Rewriter } from '../rewriter.js';
import { needsKey } from '../values/keys.js';
import { numberRepeats } from './distinct.js';
import { limitClause, orderClause } from './ordering.js';
import type { QueryOptions } from './query.js';
import { columnNames } from './select-body.js';

/** SQLite takes 500 parts in one compound, and PostgreSQL recurses once for each. */
const MAX_PARTS = 200;

const ROW_FILTERS = {
  INTERSECT: '"_repeat" = 1 AND "_matches" > 0',
  EXCEPT: '"_repeat" = 1 AND "_matches" = 0',
  'INTERSECT ALL': '"_repeat" <= "_matches"',
  'EXCEPT ALL': '"_repeat" > "_matches"',
};

export function rewriteCompound(rewriter: Rewriter, node: Compound, options: QueryOptions): string {
  if (node.lock && rewriter.engine.traits.concurrentWriters)
    rewriter.refuse('A locking read of a set operation', 'Lock in each SELECT, in parentheses.');
  const shape = rewriter.scopes.shapes.get(node)!;
  const sql = withSeveralRecursions(rewriter, node) ?? combine(rewriter, node, options);
  const limit = limitClause(rewriter, node.limit);
  if (!node.orderBy && !options.types) return sql + limit;
  if (shape.open) {
    const order = rewriter.within({ select: node.first.kind === 'select' ? node.first : undefined }, () =>
      orderClause(rewriter, shape.orderBy),
    );
    return sql + order + limit;
  }
  const types = rewriter.types.outputs(node);
  const columns = shape.outputs.map(({ sqlName }, at) => {
    const name = quoteName(sqlName);
    const converted = rewriter.convert({ sql: name, type: types[at]! }, options.types?.[at] ?? types[at]!).sql;
    return converted === name ? name : `${converted} AS ${name}`;
  });
  const order = rewriter.within({ select: undefined }, () => orderClause(rewriter, shape.orderBy));
  return `SELECT ${columns.join(', ')} FROM (${sql}) AS "_set"${order}${limit}`;
}

function combine(rewriter: Rewriter, node: Compound, options: QueryOptions): string {
  const shape = rewriter.scopes.shapes.get(node)!;
  const types = rewriter.types.outputs(node);
  const recursive = rewriter.scopes.recursive.has(node);
  // A recursive CTE must remain a plain UNION, so its rows cannot be compared by keys.
  const keyed = !recursive && !shape.open && types.some((type) => needsKey(rewriter, type));
  const partOptions: QueryOptions = shape.open ? {} : { types, exact: recursive || options.exact };
  const kept = (rows: string, test: string): string =>
    `SELECT * FROM (SELECT ${columnNames({ shape, options: {} })} FROM ${rows} WHERE ${test} ORDER BY "_position") AS "_kept"`;

  function union(parts: readonly string[], distinct: boolean): string {
    if (distinct && keyed)
      return kept(numberRepeats(rewriter, union(parts, false), shape.outputs, types), '"_repeat" = 1');
    if (parts.length <= MAX_PARTS) return parts.join(distinct ? ' UNION ' : ' UNION ALL ');
    return union(
      inGroups(parts, MAX_PARTS).map((group) => asDerivedTable(union(group, distinct))),
      distinct,
    );
  }

  function subtractOrIntersect(left: string, { operator, all }: SetOperation, right: string): string {
    const name = `${operator}${all ? ' ALL' : ''}` as keyof typeof ROW_FILTERS;
    if (!keyed && (!all || rewriter.engine.traits.intersectAll)) return `${left} ${name} ${right}`;
    if (shape.open) rewriter.refuse(`${name} over columns that are not known`);
    const both = `SELECT *, 0 AS "_side" FROM (${left}) AS "_left" UNION ALL SELECT *, 1 FROM (${right}) AS "_right"`;
    return kept(numberRepeats(rewriter, both, shape.outputs, types, '"_side"'), `"_side" = 0 AND ${ROW_FILTERS[name]}`);
  }

  let parts = [operand(rewriter, node.first, partOptions)];
  // A UNION also removes the repeats that any UNION ALL before it let through.
  let distinctUpTo = 0;
  const finish = (): string =>
    union(distinctUpTo > 0 ? [union(parts.slice(0, distinctUpTo), true), ...parts.slice(distinctUpTo)] : parts, false);
  for (const operation of node.rest) {
    const right = operand(rewriter, operation.query, partOptions);
    if (operation.operator === 'UNION') {
      parts.push(right);
      if (!operation.all) distinctUpTo = parts.length;
    } else {
      parts = [subtractOrIntersect(finish(), operation, right)];
      distinctUpTo = 0;
    }
  }
  return finish();
}

/**
 * PostgreSQL lets a CTE refer to itself only once. Several recursive parts share that reference through an inner CTE.
 */
function withSeveralRecursions(rewriter: Rewriter, node: Compound): string | undefined {
  const { scopes } = rewriter;
  if (rewriter.engine.traits.severalRecursiveParts || !scopes.recursive.has(node)) return undefined;
  let name = '';
  const isSelf = (child: Node): boolean => {
    const source = child.kind === 'table' ? scopes.sources.get(child) : undefined;
    if (source?.query === firstSelect(node)) name = quoteName(source.realName);
    return source?.query === firstSelect(node);
  };
  const start = node.rest.findIndex(({ query }) => contains(query, isSelf, true));
  if (start === node.rest.length - 1) return undefined;
  const options = scopes.shapes.get(node)!.open ? {} : { types: rewriter.types.outputs(node), exact: true };
  const parts = [node.first, ...node.rest.map(({ query }) => query)].map((query) => operand(rewriter, query, options));
  const union = node.rest.every(({ all }) => all) ? ' UNION ALL ' : ' UNION ';
  return `${parts.slice(0, start + 1).join(union)}${union}(WITH ${name} AS (SELECT * FROM ${name}) ${parts.slice(start + 1).join(union)})`;
}

function operand(rewriter: Rewriter, query: Query, options: QueryOptions): string {
  const sql = rewriter.query(query, options);
  const isBare =
    query.kind === 'select' &&
    !query.with &&
    !query.orderBy &&
    !query.limit &&
    !query.lock &&
    !query.rollup &&
    !query.distinct;
  return isBare ? sql : asDerivedTable(sql);
}

function asDerivedTable(sql: string): string {
  return `SELECT * FROM (${sql}) AS "_part"`;
}
