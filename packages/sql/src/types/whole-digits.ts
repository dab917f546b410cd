import { firstSelect, type Scopes } from '../scopes/scope.js';
import type { Expression } from '../syntax/index.js';
import type { Types } from './types.js';

const INTEGER_DIGITS = new Map(Object.entries({ tinyint: 3, smallint: 5, mediumint: 8, int: 10, bigint: 19 }));
const COUNT_DIGITS = 20;
const DIGITS_ADDED_BY_SUM = 22;
const USUAL_DIGITS = 10;

/** How many digits MariaDB reserves before a number's point. It decides whether FLOOR gives an integer or a decimal. */
export function wholeDigits(node: Expression, scopes: Scopes, types: Types): number {
  const of = (inner: Expression | undefined): number => (inner ? wholeDigits(inner, scopes, types) : 0);
  switch (node.kind) {
    case 'literal':
      return node.value.split('.')[0]!.length;
    case 'parameter':
      return 1;
    case 'column': {
      const { source, column } = scopes.columns.get(node) ?? {};
      if (!column) return of(scopes.aliases.get(node));
      const query = source!.query && firstSelect(source!.query);
      if (query) return of(scopes.shapes.get(query)!.outputs[column.position]!.expression);
      const [, name = '', precision, scale = 0] = /^(\w+)(?:\((\d+)(?:,(\d+))?)?/.exec(column.column!.mysqlType) ?? [];
      return INTEGER_DIGITS.get(name) ?? Number(precision ?? USUAL_DIGITS) - Number(scale);
    }
    case 'subquery':
      return of(scopes.shapes.get(firstSelect(node.query))!.outputs[0]!.expression);
    case 'unary':
      return of(node.operand);
    case 'binary':
      if (node.operator === '/') return of(node.left) + (types.of(node.right).scale ?? 0);
      return node.operator === '*' ? of(node.left) + of(node.right) : Math.max(of(node.left), of(node.right)) + 1;
    case 'aggregate':
      return node.name === 'COUNT' ? COUNT_DIGITS : of(node.args[0]) + (node.name === 'SUM' ? DIGITS_ADDED_BY_SUM : 0);
    case 'cast':
      return (node.length ?? USUAL_DIGITS) - (node.scale ?? 0);
    case 'call':
      if (node.over && node.args.length === 0) return COUNT_DIGITS;
      return types.of(node).kind === 'decimal'
        ? node.args.reduce((most, argument) => Math.max(most, of(argument)), 0)
        : USUAL_DIGITS;
    default:
      return USUAL_DIGITS;
  }
}
