const MAX_LENGTH = 4096;

/** In MySQL's syntax. A string or comment that the length limit cuts off runs to the end. */
const SQL_TOKENS = new RegExp(
  [
    /(?<name>`[^`]*`|[\p{L}_$:@][\p{L}\d_$]*)/u,
    /(?<comment>\/\*[^]*?(?:\*\/|$)|(?:--\s|#)[^\n]*)/u,
    /'(?:[^'\\]|\\[^]?|'')*(?:'|$)/u,
    /"(?:[^"\\]|\\[^]?|"")*(?:"|$)/u,
    /\d[\w.]*/u,
  ]
    .map(({ source }) => source)
    .join('|'),
  'gu',
);

export function shorten(text: string): string {
  return text.slice(0, MAX_LENGTH);
}

/** Replaces literals with `?` and drops comments: a value that is written into the SQL is as private as a bound one. */
export function maskLiterals(sql: string): string {
  return shorten(sql).replace(SQL_TOKENS, (_token, name?: string, comment?: string) => name ?? (comment ? ' ' : '?'));
}

/**
 * Masks native SQL, and cuts it at the first character that another engine might read differently, so no value leaks.
 */
export function maskNativeLiterals(sql: string): string {
  return maskLiterals(shorten(sql).split(/[\\#]|\$\w*\$|--\S/, 1)[0]!);
}

export function operationOf(sql: string): string {
  const keyword = /^[\s(]*(select|insert|update|delete|replace|with|create|alter|drop|truncate)\b/i.exec(sql);
  return keyword?.[1]?.toUpperCase() ?? 'SQL';
}
