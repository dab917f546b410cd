import type { Expression } from '../../syntax/index.js';
import { quotientDigits } from '../../types/operator-types.js';
import type { ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';

const CHOICES = new Map(Object.entries({ IF: 1, NVL2: 1, IFNULL: 0, NVL: 0, COALESCE: 0 }));
const MOST_DIGITS = 65;

/**
 * The expression to compute for a column of type `target`, in a table or a set operation. A decimal that MariaDB stores
 * as text keeps the digits of its value, not of its type: `IF(a, 10, 9.5)` is '10', and `1 / 3` has nine.
 */
export function forColumn(rewriter: Rewriter, node: Expression, target: ValueType | undefined): Expression {
  if (target?.kind !== 'text' || node.kind === 'literal' || rewriter.types.of(node).kind !== 'decimal') return node;
  const asText = (part: Expression): Expression => ({
    kind: 'cast',
    operand: forColumn(rewriter, part, target),
    target: 'CHAR',
  });
  if (node.kind === 'case') {
    const branches = node.branches.map(({ when, result }) => ({ when, result: asText(result) }));
    return { ...node, branches, otherwise: node.otherwise && asText(node.otherwise) };
  }
  if (node.kind === 'call' && CHOICES.has(node.name))
    return { ...node, args: node.args.map((part, at) => (at < CHOICES.get(node.name)! ? part : asText(part))) };
  const isAverage = node.kind === 'aggregate' && node.name === 'AVG';
  const operands = isAverage ? node.args : node.kind === 'binary' && node.operator === '/' && [node.left, node.right];
  if (!operands) return node;
  const scale = quotientDigits(...operands.map((operand) => rewriter.types.number(operand).scale));
  return { kind: 'cast', operand: node, target: 'DECIMAL', length: MOST_DIGITS, scale };
}
