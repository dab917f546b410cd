export interface TrailingClauses {
  /** The condition before the other clauses. */
  WHERE: string;
  /** What follows `GROUP BY`. */
  GROUPBY: string;
  /** What follows `ORDER BY`. */
  ORDERBY: string;
  /** What follows `LIMIT`. */
  LIMIT: string;
}

const QUOTED_OR_COMMENT = /'(?:[^'\\]|\\[^])*'|"(?:[^"\\]|\\[^])*"|`[^`]*`|\/\*[^]*?\*\/|(?:--\s|#)[^\n]*/g;

const KEYWORDS = [
  ['LIMIT', /(?<![\w$.:])LIMIT\s/i],
  ['ORDERBY', /(?<![\w$.:])ORDER\s+BY\b/i],
  ['GROUPBY', /(?<![\w$.:])GROUP\s+BY\b/i],
] as const;

/** The text at the same offsets, with whatever is quoted, commented out or in parentheses blanked. */
export function maskNested(sql: string): string {
  let depth = 0;
  return sql
    .replace(QUOTED_OR_COMMENT, (text) => '~'.repeat(text.length))
    .replace(/[()]|[^()]+/g, (text) => {
      if (text === '(') depth++;
      else if (text === ')') depth--;
      return depth > 0 ? '~'.repeat(text.length) : text;
    });
}

export function splitTrailingClauses(sql: string): TrailingClauses {
  const clauses = { WHERE: '', GROUPBY: '', ORDERBY: '', LIMIT: '' };
  const visible = maskNested(sql);
  let end = sql.length;
  for (const [name, keyword] of KEYWORDS) {
    const match = keyword.exec(visible.slice(0, end));
    if (!match) continue;
    clauses[name] = sql.slice(match.index + match[0].length, end).trim();
    end = match.index;
  }
  return { ...clauses, WHERE: sql.slice(0, end).trim() };
}
