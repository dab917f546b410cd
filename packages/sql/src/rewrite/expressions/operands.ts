import type { Expression } from '../../syntax/index.js';
import { inOneCharset } from '../../types/bytes-as-text.js';
import { TEXT, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import type { Value } from '../values/value.js';

/** Two values that are compared with each other. */
export function rewritePair(rewriter: Rewriter, left: Expression, right: Expression): [Value, Value] {
  const pair: [Value, Value] = [rewriter.expression(left), rewriter.expression(right)];
  if (pair[0].type.kind !== 'binary' && pair[1].type.kind !== 'binary') return pair;
  return inOneCharset(rewriter.types, [left, right]).map((node, at) =>
    node === left || node === right ? pair[at]! : rewriter.convert(pair[at]!, TEXT),
  ) as [Value, Value];
}

export function rewriteAs(rewriter: Rewriter, node: Expression, type: ValueType): string {
  return rewriter.convert(rewriter.expression(node), type).sql;
}
