const ESCAPES: Readonly<Record<string, string>> = {
  '0': '\0',
  b: '\b',
  n: '\n',
  r: '\r',
  t: '\t',
  Z: '\x1a',
  '%': '\\%',
  _: '\\_',
};

export const quoteName = (name: string): string => `\`${name.replaceAll('`', '``')}\``;

/** Also escapes `#`, so that the text can never be taken for a marker. */
export const quoteText = (text: string): string => `'${text.replace(/[\\#]/g, '\\$&').replaceAll("'", "''")}'`;

/** The value of text that stood between two `quote` characters. */
export function unquote(text: string, quote: string): string {
  return text.replace(/\\([^])|''|""/g, (match, escaped?: string) => {
    if (escaped !== undefined) return ESCAPES[escaped] ?? escaped;
    return match[0] === quote ? quote : match;
  });
}

/** Makes `%` and `_` match themselves in a LIKE pattern. */
export function escapeLike(text: string, escape = '\\'): string {
  return text.replace(/[^]/gu, (character) => (['%', '_', escape].includes(character) ? escape : '') + character);
}
