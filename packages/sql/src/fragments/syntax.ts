import { escapeCharacters } from './escape.js';

// Questions of syntax alone. Each pattern matches the whole text and admits no quoted string, so a user's literal
// cannot change an answer. What an expression computes is never read from its text: see `uses.ts`.

/** In parentheses, unless it is one call with plain arguments. */
export function parenthesized(sql: string): string {
  return /^\w*\([^()']*\)$/.test(sql) ? sql : `(${sql})`;
}

/** The value of SQL that is nothing but an integer. */
export function integerLiteral(sql: string): bigint | undefined {
  const digits = /^\(?(-?\d+)\)?$/.exec(sql)?.[1];
  return digits === undefined ? undefined : BigInt(digits);
}

/** Whether an engine would take it for a column's position in ORDER BY or GROUP BY. */
export function readsAsPosition(sql: string): boolean {
  return /^[-()\d]+$/.test(sql);
}

/** A string literal of standard SQL. */
export function quoteText(text: string): string {
  return `'${text.includes("'") ? escapeCharacters(text, /'/g) : text}'`;
}
