import type { Expression } from '../../syntax/index.js';
import { BINARY, decimal, DOUBLE } from '../../types/value-type.js';
import { bitsOf } from '../expressions/arithmetic.js';
import type { Rewriter } from '../rewriter.js';
import { convert } from '../values/convert.js';
import type { Value } from '../values/value.js';

/** How many bytes the user gets for a BIT column, which is a number inside a statement. */
export function bitBytes({ scopes }: Rewriter, node: Expression): number | undefined {
  const mysqlType = node.kind === 'column' ? scopes.columns.get(node)?.column.column?.mysqlType : undefined;
  return mysqlType?.startsWith('bit') ? Math.ceil(Number(/\d+/.exec(mysqlType) ?? 1) / 8) : undefined;
}

/** A column of the statement's own result, as MariaDB sends it. */
export function shown(rewriter: Rewriter, node: Expression, value: Value): Value {
  const { kind, scale } = value.type;
  if (kind === 'double' && scale !== undefined)
    return convert(rewriter, convert(rewriter, value, decimal(scale)), DOUBLE);
  const bytes = kind === 'integer' ? bitBytes(rewriter, node) : undefined;
  if (bytes === undefined) return value;
  const sql = rewriter.isSqlite
    ? `iif(${value.sql} IS NULL, NULL, unhex(printf('%0${bytes * 2}x', ${value.sql})))`
    : `substr(int8send(${bitsOf(rewriter, value)}), ${9 - bytes})`;
  return { sql, type: BINARY };
}
