import type { StoredToken, Trigger } from '@unstale/sql';

const SKIPPED = new Set('OR ROLLBACK ABORT REPLACE FAIL IGNORE INTO FROM ONLY TABLE'.split(' '));
const WRITES = new Set(['INSERT', 'REPLACE', 'UPDATE', 'DELETE', 'MERGE', 'TRUNCATE']);

const EVERY_EVENT = ['insert', 'update', 'delete'] as const;

/** Represents anything else that writes other tables, such as a rule. Without `writes`, any table may be written. */
export function impliedTrigger(writes?: readonly string[]): Trigger {
  return { name: '', events: EVERY_EVENT, ...(writes && { writes }) };
}

/**
 * The tables that the statements of a SQLite or PostgreSQL trigger write. Their writes name one table each. It keeps
 * its qualifier, and so is unknown, unless `isPlain` says that the bare name means the same table.
 */
export function writtenTables(
  body: readonly StoredToken[],
  isPlain?: (qualifier: string, name: string) => boolean,
): string[] {
  const tables = new Set<string>();
  body.forEach(({ key }, at) => {
    const before = body[at - 1]?.key;
    if (!WRITES.has(key) || before === 'FOR' || before === 'KEY' || body[at + 1]?.key === '(') return;
    let target = at + 1;
    while (SKIPPED.has(body[target]?.key ?? '')) target++;
    const [first, dot, second] = body.slice(target, target + 3);
    if (!first || first.key === 'SET') return;
    if (dot?.key !== '.' || !second) tables.add(first.name);
    else tables.add(isPlain?.(first.name, second.name) ? second.name : `${first.name}.${second.name}`);
  });
  return [...tables];
}

/** The lower-case names that are followed by a parenthesis: every function called, and some other words. */
export function calledNames(tokens: readonly StoredToken[]): string[] {
  return tokens.filter((_, at) => tokens[at + 1]?.key === '(').map(({ name }) => name.toLowerCase());
}
