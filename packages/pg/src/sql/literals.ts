import { type Template, UNKNOWN_VALUE } from '@unstale/wrapper';

const TOKEN = new RegExp(
  [
    String.raw`[eE]'(?:[^'\\]|\\[^]|'')*'`,
    String.raw`(?:[bBxXnN]|[uU]&)?'[^']*(?:''[^']*)*'`,
    String.raw`(\$(?:[A-Za-z_\x80-\uffff][\w\x80-\uffff]*)?\$)[^]*?\1`,
    String.raw`(?:\d|\.\d)(?:[eE][-+]\d|[\w.])*`,
    // The rest is matched only so that no literal is found inside it.
    String.raw`[A-Za-z_\x80-\uffff][\w$\x80-\uffff]*|\$\d+|"[^"]*"|--[^\n\r]*|/\*[^]*?\*/`,
  ].join('|'),
  'g',
);

/** A nested comment, or a string that goes on in the next line. TOKEN would misread both. */
const UNCLEAR = /\/\*(?:(?!\*\/)[^])*?\/\*|'[ \t\f]*(?:--[^\n\r]*)?[\n\r](?:\s|--[^\n\r]*[\n\r])*'/;

const STRING = /^(?:[a-zA-Z]&?)?'|^\$\D/;
const WHOLE_NUMBER = /^(?:0|[1-9]\d*)$/;

/**
 * Takes the literals out of a text. With `numbered`, each literal is replaced by its position, counted from 1, which the parser's tree then shows.
 * Returns `undefined` if the literals cannot be told from the code for certain.
 */
export function liftLiterals(sql: string, numbered = false): Template | undefined {
  if (UNCLEAR.test(sql)) return undefined;
  const literals: unknown[] = [];
  const text = sql.replace(TOKEN, (token) => {
    if (STRING.test(token)) {
      literals.push(token[0] === "'" ? token.slice(1, -1).replaceAll("''", "'") : UNKNOWN_VALUE);
      return numbered ? ` '${literals.length}'` : token[0] === "'" ? "'?'" : " '?'";
    }
    if (token[0]! > '9' || (token[0]! < '0' && token[0] !== '.')) return token;
    literals.push(WHOLE_NUMBER.test(token) ? token : UNKNOWN_VALUE);
    return numbered ? ` ${literals.length} ` : '0';
  });
  return { text, literals };
}
