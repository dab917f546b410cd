import type { StoredToken } from '@unstale/sql';

const SKIPPED = new Set('OR ROLLBACK ABORT REPLACE FAIL IGNORE INTO FROM ONLY TABLE'.split(' '));
const WRITES = new Set(['INSERT', 'REPLACE', 'UPDATE', 'DELETE', 'MERGE', 'TRUNCATE']);

/** The tables that the statements of a SQLite or PostgreSQL trigger write. Their writes name one table each. */
export function writtenTables(body: readonly StoredToken[]): string[] {
  const tables = new Set<string>();
  body.forEach(({ key }, at) => {
    const before = body[at - 1]?.key;
    if (!WRITES.has(key) || before === 'FOR' || before === 'KEY' || body[at + 1]?.key === '(') return;
    let target = at + 1;
    while (SKIPPED.has(body[target]?.key ?? '')) target++;
    if (body[target + 1]?.key === '.') target += 2;
    if (body[target] && body[target]!.key !== 'SET') tables.add(body[target]!.name);
  });
  return [...tables];
}

/** The lower-case names that are followed by a parenthesis: every function called, and some other words. */
export function calledNames(tokens: readonly StoredToken[]): string[] {
  return tokens.filter((_, at) => tokens[at + 1]?.key === '(').map(({ name }) => name.toLowerCase());
}
