import type { Expression } from '../../syntax/index.js';
import { BINARY, INTEGER } from '../../types/value-type.js';
import { bitsOf } from '../expressions/arithmetic.js';
import { rewriteAs } from '../expressions/operands.js';
import type { Rewriter } from '../rewriter.js';
import { roundedToScale } from '../values/precision.js';
import type { Value } from '../values/value.js';

const ROUNDINGS = new Set(['ROUND', 'TRUNCATE', 'FLOOR', 'CEIL', 'CEILING']);

/** How many bytes the user gets for a BIT column, which is a number inside a statement. */
export function bitBytes({ scopes }: Rewriter, node: Expression): number | undefined {
  const mysqlType = node.kind === 'column' ? scopes.columns.get(node)?.column.column?.mysqlType : undefined;
  return mysqlType?.startsWith('bit') ? Math.ceil(Number(/\d+/.exec(mysqlType) ?? 1) / 8) : undefined;
}

/** A column of the statement's own result, as MariaDB sends it. */
export function resultValue(rewriter: Rewriter, node: Expression, value: Value): Value {
  const { kind, scale } = value.type;
  const isRounded = node.kind === 'call' && ROUNDINGS.has(node.name);
  if (kind === 'double' && scale !== undefined && !isRounded) return roundedToScale(rewriter, value, scale);
  if (
    kind === 'decimal' &&
    isRounded &&
    rewriter.engine.traits.decimalsAreDoubles &&
    node.args[1]?.kind === 'parameter'
  ) {
    // The scale is a parameter, so the result is formatted as text here: a REAL would lose its trailing zeros.
    const places = rewriteAs(rewriter, node.args[1], INTEGER);
    return {
      sql: `unstale_as(${value.sql}, 'decimalText:' || min(max(COALESCE(${places}, 0), 0), 38))`,
      type: value.type,
    };
  }
  const bytes = kind === 'integer' ? bitBytes(rewriter, node) : undefined;
  if (bytes === undefined) return value;
  const sql = rewriter.choose({
    sqlite: () => `iif(${value.sql} IS NULL, NULL, unhex(printf('%0${bytes * 2}x', ${value.sql})))`,
    postgres: () => `substr(int8send(${bitsOf(rewriter, value).sql}), ${9 - bytes})`,
  });
  return { sql, type: BINARY };
}
