// The smallest parts of an expression. None of them contains another expression, so any rule may import them.
import type { Call, ColumnReference, Expression, Literal } from '../syntax/index.js';
import type { Parser } from './parser.js';

export function literal(type: Literal['type'], value: string): Literal {
  return { kind: 'literal', type, value };
}

export function call(name: string, ...args: Expression[]): Call {
  return { kind: 'call', name, args };
}

/** Reads a string. Adjacent strings are concatenated, as in MySQL. */
export function parseText(parser: Parser): string {
  let text = parser.token.type === 'text' ? '' : parser.fail('a string');
  while (parser.token.type === 'text') text += parser.next().value;
  return text;
}

export function parseColumn(parser: Parser): ColumnReference {
  const first = parser.identifier();
  if (!parser.accept('.')) return { kind: 'column', name: first };
  const second = parser.identifier();
  if (parser.at('(')) parser.refuse('A function of a named database');
  if (!parser.accept('.')) return { kind: 'column', table: first, name: second };
  return { kind: 'column', database: first, table: second, name: parser.identifier() };
}

export function parseCharsetName(parser: Parser): string {
  if (!/^\w+$/.test(parser.token.value)) parser.fail('a character set or collation');
  return parser.next().value.toLowerCase();
}
