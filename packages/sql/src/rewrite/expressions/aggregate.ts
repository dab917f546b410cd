import { invalid } from '../../errors.js';
import type { Aggregate } from '../../syntax/index.js';
import { checkArity } from '../../types/types.js';
import { DOUBLE, INTEGER, TEXT } from '../../types/value-type.js';
import { insideAggregate, rowOrder } from '../queries/grouping.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber, convert } from '../values/convert.js';
import { equalityKey, needsKey, sortKey, sortsBySeconds, textKey } from '../values/keys.js';
import { divided, rounded, unrounded, unsigned } from '../values/precision.js';
import { originOf, type Value } from '../values/value.js';
import { bitsOf } from './arithmetic.js';
import { rewriteCollection } from './collection.js';
import { rewrite } from './expression.js';
import { over } from './window.js';

export function rewriteAggregate(rewriter: Rewriter, node: Aggregate): Value {
  if (node.over && node.distinct && node.name !== 'MIN' && node.name !== 'MAX')
    rewriter.refuse(`${node.name}(DISTINCT …) OVER`);
  if (node.over) return aggregate(rewriter, node, over(rewriter, node.over));
  if (!rewriter.place.select) throw invalid(`${node.name} needs a SELECT whose rows it can sum up.`);
  return insideAggregate(rewriter, node, () => aggregate(rewriter, node, ''));
}

function aggregate(rewriter: Rewriter, node: Aggregate, window: string): Value {
  const { name } = node;
  const type = rewriter.types.of(node);
  const args = node.args.map((argument) => rewrite(rewriter, argument));
  if (name === 'GROUP_CONCAT' || name.startsWith('JSON_'))
    return convert(rewriter, { sql: rewriteCollection(rewriter, node, args, window), type: TEXT }, type);
  const call = (engineName: string, inner: string): string =>
    window ? `(${engineName}(${inner})${window})` : `${engineName}(${inner})`;
  if (name === 'COUNT' && node.distinct) return { sql: countDistinct(rewriter, args), type };
  checkArity(name, args.length, [name === 'COUNT' ? 0 : 1, 1]);
  const given = args[0];
  if (!given || name === 'COUNT') return { sql: call('count', given?.sql ?? '*'), type };
  const value = given.type.kind === 'null' ? convert(rewriter, given, DOUBLE) : given;
  if (name === 'MIN' || name === 'MAX') return { sql: extreme(rewriter, name, value, window), type };
  if (name.startsWith('BIT_')) {
    const sql = call(`${rewriter.isSqlite ? 'unstale_' : ''}${name.toLowerCase()}`, bitsOf(rewriter, given));
    return unsigned(rewriter, { sql: `COALESCE(${sql}, ${name === 'BIT_AND' ? -1 : 0})`, type: INTEGER });
  }
  if (name !== 'SUM' && name !== 'AVG') {
    const variance = call(
      `${rewriter.isSqlite ? 'unstale_' : ''}var_${name.endsWith('SAMP') ? 'samp' : 'pop'}`,
      convert(rewriter, value, DOUBLE).sql,
    );
    return { sql: name.startsWith('STD') ? `sqrt(${variance})` : variance, type };
  }
  const number = unrounded(asNumber(rewriter, value));
  const distinct = node.distinct ? 'DISTINCT ' : '';
  if (name === 'AVG') {
    const precise = !rewriter.isSqlite && type.kind === 'decimal' ? `${number.sql}::numeric(100, 30)` : number.sql;
    return divided(
      rewriter,
      call('avg', distinct + precise),
      type,
      (number.type.scale ?? 0) + (originOf(number).unrounded ? 9 : 0),
    );
  }
  const sum = call('sum', distinct + number.sql);
  if (originOf(number).unrounded) return rounded(rewriter, sum, type);
  if (!rewriter.isSqlite) return { sql: number.type.kind === 'integer' ? `${sum}::numeric` : sum, type };
  return { sql: type.scale ? `round(${sum}, ${type.scale})` : sum, type };
}

function countDistinct(rewriter: Rewriter, args: readonly Value[]): string {
  if (args.length === 1) return `count(DISTINCT ${equalityKey(rewriter, args[0]!)})`;
  return `(count(DISTINCT ${rowKey(rewriter, args)}) FILTER (WHERE ${args.map(({ sql }) => `${sql} IS NOT NULL`).join(' AND ')}))`;
}

/** One text that is equal for equal rows of values. */
export function rowKey(rewriter: Rewriter, values: readonly Value[]): string {
  const keys = values.map((value) =>
    value.type.kind === 'decimal' ? convert(rewriter, value, TEXT).sql : equalityKey(rewriter, value),
  );
  return rewriter.isSqlite ? keys.map((key) => `quote(${key})`).join(" || ',' || ") : `ROW(${keys.join(', ')})::text`;
}

/** The extreme of text is found by its key, and given as it is spelled in the first row that has it. */
function extreme(rewriter: Rewriter, name: 'MIN' | 'MAX', value: Value, window: string): string {
  const { sql, type } = value;
  const bySeconds = !window && sortsBySeconds(rewriter, value);
  const byKey = type.kind === 'text' || bySeconds || needsKey(rewriter, type);
  const pick = name.toLowerCase();
  if (!byKey && (rewriter.isSqlite || type.kind !== 'binary'))
    return window ? `(${pick}(${sql})${window})` : `${pick}(${sql})`;
  if (type.kind === 'binary') return `decode(${pick}(encode(${sql}, 'hex') COLLATE "C")${window}, 'hex')`;
  const key = bySeconds ? sortKey(rewriter, value) : textKey(rewriter, value, type.caseSensitive);
  if (window) {
    if (type.kind === 'unknown') return `(${pick}(${sql})${window})`;
    const [separator, find] = rewriter.isSqlite ? ['char(1)', 'instr'] : ['chr(1)', 'strpos'];
    const both = `${pick}((${key}) || ${separator} || ${sql})${window}`;
    return `substr(${both}, ${find}(${both}, ${separator}) + 1)`;
  }
  const order = [name === 'MAX' ? `${key} DESC` : key, ...rowOrder(rewriter)].join(', ');
  const ordered = `(${sql} ORDER BY ${order}) FILTER (WHERE ${sql} IS NOT NULL)`;
  return rewriter.isSqlite ? `(unstale_first${ordered})` : `((array_agg${ordered})[1])`;
}
