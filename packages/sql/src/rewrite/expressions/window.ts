import { invalid } from '../../errors.js';
import { Use } from '../../fragments/uses.js';
import { sameName } from '../../scopes/scope.js';
import type { Call, FrameBound, Window } from '../../syntax/index.js';
import { checkArity } from '../../types/types.js';
import { INTEGER, isNumeric } from '../../types/value-type.js';
import { orderTerms } from '../queries/ordering.js';
import type { Rewriter } from '../rewriter.js';
import { equalityKey } from '../values/keys.js';
import type { Value } from '../values/value.js';
import { rewriteAs } from './operands.js';

const ARITIES = new Map<string, readonly [number, number]>(
  Object.entries({
    ROW_NUMBER: [0, 0],
    RANK: [0, 0],
    DENSE_RANK: [0, 0],
    PERCENT_RANK: [0, 0],
    CUME_DIST: [0, 0],
    NTILE: [1, 1],
    FIRST_VALUE: [1, 1],
    LAST_VALUE: [1, 1],
    NTH_VALUE: [2, 2],
    LAG: [1, 3],
    LEAD: [1, 3],
  } as const),
);

export function rewriteWindowFunction(rewriter: Rewriter, node: Call): Value {
  const { name } = node;
  checkArity(name, node.args.length, ARITIES.get(name) ?? rewriter.refuse(`The window function ${name}`));
  const type = rewriter.types.of(node);
  const args = node.args.map((argument, at) => {
    const value = rewriter.expression(argument);
    if (at === 1 || name === 'NTILE') return `CAST(${rewriter.convert(value, INTEGER).sql} AS integer)`;
    return rewriter.convert(value, type.kind === 'null' ? INTEGER : type).sql;
  });
  const sql = `(${name.toLowerCase()}(${args.join(', ')})${over(rewriter, node.over)})`;
  return { sql, type, uses: rewriter.operandUses | Use.window };
}

/** The OVER clause, with a named window written out. */
export function over(rewriter: Rewriter, given: Window | undefined): string {
  if (!given) return '';
  const { partitionBy, orderBy, frame } = inherit(rewriter, given, 0);
  const clauses = [];
  if (partitionBy)
    clauses.push(
      `PARTITION BY ${partitionBy.map((key) => equalityKey(rewriter, rewriter.expression(key))).join(', ')}`,
    );
  const terms = orderTerms(rewriter, orderBy);
  if (terms.length > 0) clauses.push(`ORDER BY ${terms.join(', ')}`);
  if (frame) {
    const measuresValues = frame.unit === 'RANGE' && (frame.start.distance ?? frame.end.distance);
    const keyType = orderBy?.[0] && rewriter.types.value(orderBy[0].expression);
    if (measuresValues && !(keyType && (isNumeric(keyType) || keyType.kind === 'unknown'))) {
      rewriter.refuse('A RANGE frame with a distance over something other than a number');
    }
    const bound = ({ side, distance }: FrameBound): string =>
      side === 'CURRENT ROW'
        ? side
        : `${distance ? rewriteAs(rewriter, distance, measuresValues ? keyType! : INTEGER) : 'UNBOUNDED'} ${side}`;
    clauses.push(`${frame.unit} BETWEEN ${bound(frame.start)} AND ${bound(frame.end)}`);
  }
  return ` OVER (${clauses.join(' ')})`;
}

function inherit(rewriter: Rewriter, window: Window, depth: number): Window {
  const { base } = window;
  if (base === undefined) return window;
  const windows = rewriter.place.select?.windows ?? [];
  const named = windows.find(({ name }) => sameName(name, base));
  if (!named || depth > Math.min(windows.length, 100)) throw invalid(`The window ${base} is not defined.`);
  const { partitionBy, orderBy, frame } = inherit(rewriter, named.window, depth + 1);
  return {
    partitionBy: window.partitionBy ?? partitionBy,
    orderBy: window.orderBy ?? orderBy,
    frame: window.frame ?? frame,
  };
}
