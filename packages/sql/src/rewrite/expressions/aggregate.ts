import { ENGINE_COLLATION } from '../../collation/collations.js';
import { invalid } from '../../errors.js';
import { Use, uses, usesInSubquery } from '../../fragments/uses.js';
import type { Aggregate } from '../../syntax/index.js';
import { checkArity } from '../../types/types.js';
import { DOUBLE, INTEGER, TEXT } from '../../types/value-type.js';
import { insideAggregate, rowOrder } from '../queries/grouping.js';
import { reads } from '../queries/traits.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber } from '../values/convert.js';
import { equalityKey, needsKey, rowKey, sortKey, sortsBySeconds, textKey } from '../values/keys.js';
import { decimalQuotient, rounded, unrounded, unsigned } from '../values/precision.js';
import { originOf, type Value } from '../values/value.js';
import { bitsOf } from './arithmetic.js';
import { rewriteCollection } from './collection.js';
import { over } from './window.js';

export function rewriteAggregate(rewriter: Rewriter, node: Aggregate): Value {
  if (node.over && node.distinct && node.name !== 'MIN' && node.name !== 'MAX')
    rewriter.refuse(`${node.name}(DISTINCT …) OVER`);
  if (node.over) {
    const value = aggregate(rewriter, node, over(rewriter, node.over));
    return { ...value, uses: rewriter.operandUses | Use.window };
  }
  if (!rewriter.place.select) throw invalid(`${node.name} needs a SELECT whose rows it can sum up.`);
  return insideAggregate(rewriter, node, () => {
    const value = aggregate(rewriter, node, '');
    const own = readsColumn(rewriter, node) ? Use.column : Use.aggregateWithoutColumn;
    const result = { ...value, uses: rewriter.operandUses | Use.aggregate | own };
    if (!isCollection(node) || !(node.distinct || node.limit)) return result;
    // PostgreSQL's form of these is a subquery already.
    return rewriter.choose({ sqlite: () => result, postgres: () => ({ ...result, uses: usesInSubquery(result) }) });
  });
}

function isCollection({ name }: Aggregate): boolean {
  return name === 'GROUP_CONCAT' || name.startsWith('JSON_');
}

/** Call it after the arguments are rewritten. A collection also reads the columns that it is ordered by. */
function readsColumn(rewriter: Rewriter, node: Aggregate): boolean {
  if (uses({ uses: rewriter.operandUses }, Use.column) || reads(rewriter, node, rewriter.place.select)) return true;
  return isCollection(node) && rowOrder(rewriter).length > 0;
}

function aggregate(rewriter: Rewriter, node: Aggregate, window: string): Value {
  const { name } = node;
  const { aggregates, traits } = rewriter.engine;
  const type = rewriter.types.of(node);
  const args = node.args.map((argument) => rewriter.expression(argument));
  if (isCollection(node))
    return rewriter.convert({ sql: rewriteCollection(rewriter, node, args, window), type: TEXT }, type);
  const call = (engineName: string, inner: string): string =>
    window ? `(${engineName}(${inner})${window})` : `${engineName}(${inner})`;
  if (name === 'COUNT' && node.distinct) return { sql: countDistinct(rewriter, args), type };
  checkArity(name, args.length, [name === 'COUNT' ? 0 : 1, 1]);
  const given = args[0];
  if (!given || name === 'COUNT') return { sql: call('count', given?.sql ?? '*'), type };
  const value = given.type.kind === 'null' ? rewriter.convert(given, DOUBLE) : given;
  if (name === 'MIN' || name === 'MAX') return { sql: extreme(rewriter, name, value, window), type };
  if (name.startsWith('BIT_')) {
    const sql = call(aggregates.nameOf(name.toLowerCase()), bitsOf(rewriter, given).sql);
    return unsigned(rewriter, { sql: `COALESCE(${sql}, ${name === 'BIT_AND' ? -1 : 0})`, type: INTEGER });
  }
  if (name !== 'SUM' && name !== 'AVG') {
    const variance = call(
      aggregates.nameOf(name.endsWith('SAMP') ? 'var_samp' : 'var_pop'),
      rewriter.convert(value, DOUBLE).sql,
    );
    return { sql: name.startsWith('STD') ? `sqrt(${variance})` : variance, type };
  }
  const number = unrounded(asNumber(rewriter, value));
  const distinct = node.distinct ? 'DISTINCT ' : '';
  if (name === 'AVG') {
    const precise = type.kind === 'decimal' ? aggregates.averagedDecimal(number.sql) : number.sql;
    return decimalQuotient(
      rewriter,
      call('avg', distinct + precise),
      type,
      (number.type.scale ?? 0) + (originOf(number).unrounded ? 9 : 0),
    );
  }
  const sum = call('sum', distinct + number.sql);
  if (originOf(number).unrounded) return rounded(rewriter, sum, type);
  if (number.type.kind === 'integer') return { sql: aggregates.integerSum(sum), type };
  return { sql: traits.decimalsAreDoubles && type.scale ? `round(${sum}, ${type.scale})` : sum, type };
}

function countDistinct(rewriter: Rewriter, args: readonly Value[]): string {
  if (args.length === 1) return `count(DISTINCT ${equalityKey(rewriter, args[0]!)})`;
  return `(count(DISTINCT ${rowKey(rewriter, args)}) FILTER (WHERE ${args.map(({ sql }) => `${sql} IS NOT NULL`).join(' AND ')}))`;
}

/** The extreme of text is found by its key, and given as it is spelled in the first row that has it. */
function extreme(rewriter: Rewriter, name: 'MIN' | 'MAX', value: Value, window: string): string {
  const { sql, type } = value;
  const bySeconds = !window && sortsBySeconds(rewriter, value);
  const byKey = type.kind === 'text' || bySeconds || needsKey(rewriter, type);
  const pick = name.toLowerCase();
  const { aggregates, comparisons, literals } = rewriter.engine;
  const native = window ? `(${pick}(${sql})${window})` : `${pick}(${sql})`;
  if (type.kind === 'binary') {
    return rewriter.choose({
      sqlite: () => native,
      postgres: () => `decode(${pick}(encode(${sql}, 'hex') COLLATE "C")${window}, 'hex')`,
    });
  }
  if (!byKey || type.collation === ENGINE_COLLATION) return native;
  const key = bySeconds ? sortKey(rewriter, value) : textKey(rewriter, value, type);
  if (window) {
    if (type.kind === 'unknown') return native;
    const [separator, find] = [literals.character(1), comparisons.positionFunction];
    const both = `${pick}((${key}) || ${separator} || ${sql})${window}`;
    return `substr(${both}, ${find}(${both}, ${separator}) + 1)`;
  }
  const order = [name === 'MAX' ? `${key} DESC` : key, ...rowOrder(rewriter)].join(', ');
  const ordered = `(${sql} ORDER BY ${order}) FILTER (WHERE ${sql} IS NOT NULL)`;
  return aggregates.first(ordered);
}
