const SQL_TOKEN =
  /--.*|\/\*[^]*?(?:\*\/|$)|[xX]?'(?:[^']|'')*'|"(?:[^"]|"")*"|`(?:[^`]|``)*`|\[[^\]]*\]|[\w$\u0080-\uffff]+|\S/g;

/** A token of SQLite's own SQL, which PostgreSQL's function bodies resemble closely enough to be scanned. */
export interface StoredToken {
  readonly text: string;
  /** A bare word in upper case, or a symbol. Empty for anything quoted, and for a comment. */
  readonly key: string;
  /** Its text without quotes, if it is a name. SQLite also accepts a string as a name. */
  readonly name: string;
  readonly comment: boolean;
  readonly start: number;
  readonly end: number;
  /** How many parentheses enclose it. */
  readonly depth: number;
}

export function tokenize(sql: string): StoredToken[] {
  let depth = 0;
  return Array.from(sql.matchAll(SQL_TOKEN), ({ 0: text, index: start }) => {
    const comment = /^(--|\/\*)/.test(text);
    const quote = text.length > 1 && /^['"`[]/.test(text) ? text[0]! : undefined;
    const name = quote ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
    const key = comment || quote ? '' : text.toUpperCase();
    return {
      text,
      key,
      name,
      comment,
      start,
      end: start + text.length,
      depth: text === '(' ? depth++ : text === ')' ? --depth : depth,
    };
  });
}

export function withoutComments(tokens: readonly StoredToken[]): StoredToken[] {
  return tokens.filter(({ comment }) => !comment);
}

/** The comma-separated items in the first parentheses, and what follows those. */
export function firstList(tokens: readonly StoredToken[]): { items: StoredToken[][]; after: StoredToken[] } {
  const open = tokens.findIndex(({ key }) => key === '(');
  if (open < 0) return { items: [], after: [] };
  const { depth } = tokens[open]!;
  const close = tokens.findIndex((token, at) => at > open && token.depth === depth);
  const items: StoredToken[][] = [[]];
  for (const token of tokens.slice(open + 1, close)) {
    if (token.key === ',' && token.depth === depth + 1) items.push([]);
    else items.at(-1)!.push(token);
  }
  return { items, after: tokens.slice(close + 1) };
}

/** The tokens as text, with one space wherever the original had a gap. */
export function joinTokens(tokens: readonly StoredToken[]): string {
  return tokens
    .map(
      ({ text, start }, at) =>
        (at > 0 && start > tokens[at - 1]!.end ? ' ' : '') + text + (text.startsWith('--') ? '\n' : ''),
    )
    .join('');
}

export function noteIn(tokens: readonly StoredToken[]): string | undefined {
  return tokens.find(({ comment, text }) => comment && text.startsWith('/* unstale:'))?.text;
}
