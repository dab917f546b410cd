import { invalid } from '../../errors.js';
import { jsonValue } from '../../functions/json/values.js';
import type { Aggregate, Ordering } from '../../syntax/index.js';
import { checkArity } from '../../types/types.js';
import { TEXT } from '../../types/value-type.js';
import { rowOrder } from '../queries/grouping.js';
import { orderTerms, rowCount } from '../queries/ordering.js';
import type { Rewriter } from '../rewriter.js';
import { rowKey } from '../values/keys.js';
import type { Value } from '../values/value.js';
import { contextOf } from './render-context.js';

const NO_LIMIT = '2147483647';

/** GROUP_CONCAT, and the JSON aggregates, which MariaDB also builds as text. */
export function rewriteCollection(rewriter: Rewriter, node: Aggregate, args: readonly Value[], window: string): string {
  const { name } = node;
  if (window) rewriter.refuse(`${name} as a window function`);
  if (name === 'GROUP_CONCAT') {
    return joined(
      rewriter,
      node,
      args,
      args.map((value) => rewriter.convert(value, TEXT).sql).join(' || '),
      node.separator ?? ',',
    );
  }
  const asJson = (value: Value, at: number): string =>
    jsonValue({ ...value, truth: rewriter.types.argument(node.args[at]!).truth }, contextOf(rewriter, TEXT, args));
  const isArray = name === 'JSON_ARRAYAGG';
  checkArity(name, args.length, isArray ? [1, 1] : [2, 2]);
  if (isArray) return `('[' || ${joined(rewriter, node, args, asJson(args[0]!, 0), ',')} || ']')`;
  const key = rewriter.convert(args[0]!, TEXT);
  const member = `NULLIF(${jsonValue({ sql: key.sql, type: TEXT }, contextOf(rewriter, TEXT, args))}, 'null') || ':' || ${asJson(args[1]!, 1)}`;
  return `('{' || ${joined(rewriter, node, args, member, ', ')} || '}')`;
}

function joined(
  rewriter: Rewriter,
  node: Aggregate,
  args: readonly Value[],
  text: string,
  separatorText: string,
): string {
  const separator = rewriter.quote(separatorText);
  // MariaDB finds distinct values by sorting them, so without ORDER BY they come out sorted.
  const implied =
    node.distinct && !node.orderBy ? node.args.map((expression) => ({ expression, descending: false })) : undefined;
  const terms = [
    ...orderTerms(rewriter, implied ?? node.orderBy?.map((key) => byArgument(node, key))),
    ...rowOrder(rewriter),
  ];
  const order = terms.length > 0 ? ` ORDER BY ${terms.join(', ')}` : '';
  if (!node.distinct && !node.limit)
    return `${rewriter.engine.aggregates.concatFunction}(${text}, ${separator}${order})`;
  const offset = node.limit?.offset ? rowCount(rewriter, node.limit.offset) : '0';
  const count = node.limit?.count ? rowCount(rewriter, node.limit.count) : NO_LIMIT;
  const key = node.distinct ? rowKey(rewriter, args) : 'NULL';
  const keys = node.distinct ? `array_agg(${key}${order})` : 'NULL::text[]';
  return rewriter.choose({
    sqlite: () => `unstale_concat(${text}, ${key}, ${separator}, ${offset}, ${count}${order})`,
    postgres: () => postgresJoinArrays(`array_agg(${text}${order}), ${keys}`, separator, offset, count),
  });
}

/** `arrays` holds the texts and their keys. Keeps the first text of each key, and then applies the LIMIT. */
function postgresJoinArrays(arrays: string, separator: string, offset: string, count: string): string {
  const firsts = `SELECT DISTINCT ON (COALESCE(k, n::text)) v, n FROM unnest(${arrays}) WITH ORDINALITY AS _all (v, k, n) WHERE v IS NOT NULL ORDER BY COALESCE(k, n::text), n`;
  const ranked = `SELECT v, row_number() OVER (ORDER BY n) - ${offset} AS n FROM (${firsts}) AS _firsts`;
  const kept = `string_agg(v, ${separator} ORDER BY n) FILTER (WHERE n BETWEEN 1 AND ${count})`;
  return `(SELECT COALESCE(${kept}, left(min(v), 0)) FROM (${ranked}) AS _ranked)`;
}

/** Inside these aggregates, a number in ORDER BY is the position of an argument. */
function byArgument({ args, name }: Aggregate, key: Ordering): Ordering {
  const { expression } = key;
  if (expression.kind !== 'literal' || expression.type !== 'integer') return key;
  const argument = args[Number(expression.value) - 1];
  if (!argument) throw invalid(`${name} has no argument number ${expression.value} to order by.`);
  return { ...key, expression: argument };
}
