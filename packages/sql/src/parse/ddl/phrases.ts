import type { Parser } from '../parser.js';

export function acceptIfExists(parser: Parser): boolean {
  return parser.accept('IF', 'EXISTS');
}

export function acceptIfNotExists(parser: Parser): boolean {
  return parser.accept('IF', 'NOT', 'EXISTS');
}

/** Consumes the first of the phrases that follows, and returns it. */
export function acceptPhrase<Phrase extends string>(parser: Parser, ...phrases: Phrase[]): Phrase | undefined {
  return phrases.find((phrase) => parser.accept(...phrase.split(' ')));
}

export function parseSize(parser: Parser): number {
  return parser.token.type === 'integer' ? Number(parser.next().value) : parser.fail('a whole number');
}

/** An option's value, after an optional `=`. */
export function parseSetting(parser: Parser): string {
  parser.accept('=');
  const { type } = parser.token;
  return type === 'symbol' || type === 'end' || type === 'parameter' ? parser.fail('a value') : parser.next().value;
}

export function parseNameList(parser: Parser): string[] {
  return parser.parenthesized(() => parser.list(() => parser.identifier()));
}

export function atEnd(parser: Parser): boolean {
  return parser.token.type === 'end' || parser.at(';');
}

/** WAIT n and NOWAIT, which limit how long MariaDB waits for its locks. */
export function skipWait(parser: Parser): void {
  if (parser.accept('WAIT')) parseSize(parser);
  else parser.accept('NOWAIT');
}

/**
 * The source text that `read` consumed. Versioned comments' delimiters are removed, as only one of a pair may be in it.
 */
export function textOf(parser: Parser, read: () => void): string {
  const { start } = parser.token;
  read();
  return parser.sql
    .slice(start, Math.max(start, parser.consumed))
    .replace(/('(?:[^'\\]|\\[^])*'|`[^`]*`)|\/\*M?!\d*|\*\/|(\/\*[^]*?\*\/)/g, (_, quoted?: string) => quoted ?? ' ');
}
