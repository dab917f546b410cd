import { type Template, UNKNOWN_VALUE } from '@unstale/wrapper';

/** Stands among a template's literals for a `?` of the text itself. */
export const PARAMETER = Symbol('parameter');

const TOKEN = new RegExp(
  [
    String.raw`[xX]'[\da-fA-F]*'`,
    String.raw`'[^'\\]*(?:(?:\\[^]|'')[^'\\]*)*'|"[^"\\]*(?:(?:\\[^]|"")[^"\\]*)*"|\?`,
    String.raw`(?<![.@])\d+(?:\.\d+)?(?![\w$.\x80-\uffff])`,
    // The rest is matched only so that no literal is found inside it.
    String.raw`[\w$\x80-\uffff]+|\x60[^\x60]*\x60|(?:--(?=[\0- ]|$)|#)[^\n]*|/\*[^]*?\*/`,
  ].join('|'),
  'g',
);

/** The text with `?` for each literal. Its comments stay, since some of them are code. */
export function template(sql: string): Template {
  const literals: unknown[] = [];
  try {
    const text = sql.replace(TOKEN, (token) => {
      const value = valueOf(token);
      if (value === undefined) return token;
      literals.push(value);
      return '?';
    });
    return { text, literals };
  } catch {
    // The regular expression ran out of stack on a very long literal.
    return { text: UNREADABLE, literals: [] };
  }
}

export const UNREADABLE = '(a statement that is too long)';

/** A template's statements, without their comments. */
export function statementsOf(text: string): string[] {
  const code = text.replace(TOKEN, (token) => (/^(--|#|\/\*)/.test(token) ? ' ' : token));
  return (code.match(/(?:`[^`]*`?|[^;`]+)+/g) ?? []).map((statement) => statement.trim()).filter(Boolean);
}

function valueOf(token: string): unknown {
  const first = token[0]!;
  if (first === '?') return PARAMETER;
  if (first === "'" || first === '"') {
    return token.includes('\\') ? UNKNOWN_VALUE : token.slice(1, -1).replaceAll(first + first, first);
  }
  // Next to a number, a hexadecimal literal is a number too. Only a binary column gives a Buffer a key.
  if (token[1] === "'" && (first === 'x' || first === 'X')) return Buffer.from(token.slice(2, -1), 'hex');
  if (first < '0' || first > '9' || !/^[\d.]+$/.test(token)) return undefined;
  return token.length <= 15 && !token.includes('.') ? Number(token) : UNKNOWN_VALUE;
}
