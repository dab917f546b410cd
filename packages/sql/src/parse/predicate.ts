import type { ComparisonOperator, Expression } from '../syntax/index.js';
import type { Parser } from './parser.js';
import { BIT_OR, PREDICATE } from './precedence.js';
import { parseGroup } from './primary.js';
import { parseQuery } from './query.js';
import { call } from './terms.js';

const NEGATABLE = new Set(['IN', 'BETWEEN', 'LIKE', 'REGEXP', 'RLIKE']);
const QUANTIFIERS = new Set(['ANY', 'SOME', 'ALL']);

export function parseComparison(parser: Parser, left: Expression): Expression {
  const { key } = parser.next();
  if (key === 'IS') {
    const negated = parser.accept('NOT');
    const test = parser.at('UNKNOWN') ? 'NULL' : parser.token.key;
    if (test !== 'NULL' && test !== 'TRUE' && test !== 'FALSE') return parser.fail('NULL, TRUE, FALSE or UNKNOWN');
    parser.next();
    return { kind: 'is', negated, operand: left, test };
  }
  const operator = (key === '!=' ? '<>' : key) as ComparisonOperator;
  if (operator !== '<=>' && QUANTIFIERS.has(parser.token.key) && parser.peek().key === '(') {
    const quantifier = parser.next().key === 'ALL' ? 'ALL' : 'ANY';
    return { kind: 'quantified', operator, quantifier, operand: left, query: parser.parenthesized(parseQuery) };
  }
  return { kind: 'comparison', operator, left, right: parser.expression(PREDICATE) };
}

/** Returns undefined if the word starts something else, such as a column's NOT NULL. */
export function parsePredicate(parser: Parser, operand: Expression): Expression | undefined {
  if (parser.at('SOUNDS')) {
    if (!parser.accept('SOUNDS', 'LIKE')) return undefined;
    const right = call('SOUNDEX', parser.expression(BIT_OR));
    return { kind: 'comparison', operator: '=', left: call('SOUNDEX', operand), right };
  }
  if (parser.at('NOT') && !NEGATABLE.has(parser.peek().key)) return undefined;
  const negated = parser.accept('NOT');
  switch (parser.next().key) {
    case 'IN': {
      const list = parseGroup(parser);
      if (Array.isArray(list)) return { kind: 'in', negated, operand, list };
      return {
        kind: 'quantified',
        operator: negated ? '<>' : '=',
        quantifier: negated ? 'ALL' : 'ANY',
        operand,
        query: list,
      };
    }
    case 'BETWEEN': {
      const low = parser.expression(PREDICATE);
      parser.expect('AND');
      return { kind: 'between', negated, operand, low, high: parser.expression(PREDICATE) };
    }
    case 'LIKE': {
      const pattern = parser.expression(BIT_OR);
      if (!parser.accept('ESCAPE')) return { kind: 'like', negated, operand, pattern };
      return { kind: 'like', negated, operand, pattern, escape: parser.expression(BIT_OR) };
    }
    default: {
      const match = call('REGEXP', operand, parser.expression(BIT_OR));
      return negated ? { kind: 'unary', operator: 'NOT', operand: match } : match;
    }
  }
}
