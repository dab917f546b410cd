import { invalid } from '../../errors.js';
import type { Call, Comparison, ComparisonOperator, Expression, Logical } from '../../syntax/index.js';

const integer = (value: number): Expression => ({ kind: 'literal', type: 'integer', value: String(value) });
const not = (operand: Expression): Expression => ({ kind: 'unary', operator: 'NOT', operand });

function compare(left: Expression, operator: ComparisonOperator, right: Expression): Comparison {
  return { kind: 'comparison', operator, left, right };
}

function joined(operator: 'AND' | 'OR', operands: readonly Expression[]): Logical {
  return { kind: 'logical', operator, operands };
}

/** The same meaning in constructs that every engine has, or else the node itself. */
export function simplify(node: Expression): Expression {
  switch (node.kind) {
    case 'call':
      return node.over ? node : (asCase(node) ?? node);
    case 'logical':
      // Two truth values differ exactly when their negations do, and those are 0, 1 or NULL.
      if (node.operator !== 'XOR') return node;
      return node.operands.length === 2 ? compare(not(node.operands[0]!), '<>', not(node.operands[1]!)) : node;
    case 'comparison':
      if (node.left.kind !== 'row' || node.right.kind !== 'row') return node;
      return compareRows(node.left.items, node.operator, node.right.items);
    case 'in': {
      if (node.operand.kind !== 'row') return node;
      const matches = joined(
        'OR',
        node.list.map((row) => compare(node.operand, '=', row)),
      );
      return node.negated ? not(matches) : matches;
    }
    default:
      return node;
  }
}

function compareRows(left: readonly Expression[], operator: ComparisonOperator, right: readonly Expression[]): Logical {
  if (left.length !== right.length)
    throw invalid(`A row of ${left.length} values is compared with one of ${right.length}.`);
  const pairs = (by: ComparisonOperator) => left.map((item, at) => compare(item, by, right[at]!));
  if (operator === '=' || operator === '<=>' || operator === '<>')
    return joined(operator === '<>' ? 'OR' : 'AND', pairs(operator));
  // The first pair that differs decides.
  const equal = pairs('=');
  const deciding = [...pairs(operator.startsWith('<') ? '<' : '>').slice(0, -1), pairs(operator).at(-1)!];
  return joined(
    'OR',
    deciding.map((pair, at) => (at === 0 ? pair : joined('AND', [...equal.slice(0, at), pair]))),
  );
}

function asCase({ name, args: [first, ...rest] }: Call): Expression | undefined {
  const [second] = rest;
  if (!first || !second) return undefined;
  if (name === 'FIELD') {
    const branches = rest.map((member, at) => ({ when: compare(first, '=', member), result: integer(at + 1) }));
    return { kind: 'case', branches, otherwise: integer(0) };
  }
  if (name === 'ELT')
    return { kind: 'case', operand: first, branches: rest.map((result, at) => ({ when: integer(at + 1), result })) };
  if (name !== 'STRCMP' || rest.length > 1) return undefined;
  const branches = (['<', '=', '>'] as const).map((by, at) => ({
    when: compare(first, by, second),
    result: integer(at - 1),
  }));
  return { kind: 'case', branches };
}
