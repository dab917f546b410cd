import { invalid } from '../../errors.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { ComparisonOperator, Exists, Expression, Quantified, Query, Row, Subquery } from '../../syntax/index.js';
import { traitsOf } from '../queries/traits.js';
import type { Rewriter } from '../rewriter.js';
import { align, MIRRORED } from '../values/align.js';
import { operatorSymbol } from '../values/compare.js';
import { testKey } from '../values/keys.js';
import { ALL_COLUMNS, type Value } from '../values/value.js';
import { negate } from './logic.js';

const ROWS = '"_rows"';

export function rewriteExists(rewriter: Rewriter, { query }: Exists): string {
  return `EXISTS (${rewriter.query(query)})`;
}

export function rewriteScalarSubquery(rewriter: Rewriter, { query }: Subquery): Value {
  const [column] = columnsOf(rewriter, query, 1);
  const sql = rewriter.query(query);
  const { type } = column!;
  if (rewriter.engine.traits.checksScalarSubqueries || !rewriter.schema || givesOneRow(rewriter, query))
    return { sql: `(${sql})`, type };
  // `unstale_only` raises MySQL's error when there are several rows.
  return { sql: `(SELECT unstale_only(${column!.sql}) FROM (${sql}) AS ${ROWS})`, type };
}

function givesOneRow(rewriter: Rewriter, query: Query): boolean {
  const count = query.limit?.count;
  if (count?.kind === 'literal' && Number(count.value) <= 1) return true;
  return query.kind === 'select' && !query.groupBy && (!query.from || traitsOf(rewriter, query).aggregated);
}

/** The subquery's columns, as seen from a query that reads it as `ROWS`. */
function columnsOf(rewriter: Rewriter, query: Query, count: number): Value[] {
  const { outputs, open } = rewriter.scopes.shapes.get(query)!;
  if (open) return Array.from({ length: count }, () => ALL_COLUMNS);
  if (outputs.length !== count)
    throw invalid(`A subquery gives ${outputs.length} columns where ${count} should stand.`);
  const types = rewriter.types.outputs(query);
  return outputs.map(({ sqlName }, at) => ({ sql: `${ROWS}.${quoteName(sqlName)}`, type: types[at]! }));
}

/**
 * The two sides of a comparison with a subquery. `select` gives the subquery with other expressions for its columns.
 */
function alignWith(rewriter: Rewriter, operator: ComparisonOperator, operand: Expression, query: Query) {
  const values = (operand.kind === 'row' ? operand.items : [operand]).map((item) => rewriter.expression(item));
  const columns = columnsOf(rewriter, query, values.length);
  const pairs = values.map((value, at) =>
    columns[at] === ALL_COLUMNS ? [value.sql, '*'] : align(rewriter, operator, value, columns[at]!),
  );
  const sql = rewriter.query(query);
  const select = (list: string): string => `(SELECT ${list} FROM (${sql}) AS ${ROWS})`;
  const keys = pairs.map(([, key]) => key).join(', ');
  const left = pairs.map(([key]) => key).join(', ');
  const isPlain = pairs.every(([, key], at) => key === columns[at]!.sql);
  return {
    values,
    left: values.length > 1 ? `(${left})` : left,
    keys,
    select,
    rows: isPlain ? `(${sql})` : select(keys),
  };
}

export function rewriteRowSubquery(
  rewriter: Rewriter,
  operator: ComparisonOperator,
  row: Row,
  query: Query,
  mirrored: boolean,
): string {
  const applied = mirrored ? MIRRORED[operator] : operator;
  if (applied === '<=>' && !rewriter.engine.traits.nullSafeRowSubqueries)
    rewriter.refuse('<=> between a row and a subquery');
  const { left, rows } = alignWith(rewriter, applied, row, query);
  return `${left} ${operatorSymbol(rewriter, applied)} ${rows}`;
}

export function rewriteQuantified(rewriter: Rewriter, { operator, quantifier, operand, query }: Quantified): string {
  const { values, left, keys, select, rows } = alignWith(rewriter, operator, operand, query);
  const isAll = quantifier === 'ALL';
  if (operator === (isAll ? '<>' : '=')) {
    return isAll ? negate(`${left} IN ${rows}`) : testKey(rewriter, values[0]!, left, (key) => `${key} IN ${rows}`);
  }
  if (values.length > 1) throw invalid(`${operator} ${quantifier} compares one value, not a row.`);
  if (rewriter.engine.traits.quantifiedComparisons) return `${left} ${operator} ${quantifier} ${rows}`;
  // Compare with the least or greatest row. If that does not decide it, a NULL among the rows makes the result NULL.
  const extremes =
    operator === '=' || operator === '<>' ? ['min', 'max'] : [operator.startsWith('>') === isAll ? 'max' : 'min'];
  const terms = extremes.map((extreme) => `${left} ${operator} ${select(`${extreme}(${keys})`)}`);
  terms.push(select(`CASE WHEN count(*) = count(${keys}) THEN ${Number(isAll)} END`));
  return `CASE WHEN EXISTS ${rows} THEN ${terms.join(isAll ? ' AND ' : ' OR ')} ELSE ${Number(isAll)} END`;
}
