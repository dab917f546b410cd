import type { StoredToken, Trigger } from '@unstale/sql';

const WRITES = new Set(['INSERT', 'REPLACE', 'UPDATE', 'DELETE']);

const EVERY_EVENT = ['insert', 'update', 'delete'] as const;

/** Represents anything else that writes other tables, such as a rule. Without `writes`, any table may be written. */
export function impliedTrigger(writes?: readonly string[]): Trigger {
  return { name: '', events: EVERY_EVENT, ...(writes && { writes }) };
}

/** The tables that the statements of a SQLite trigger write. One with a qualifier keeps it, and so is unknown. */
export function writtenTables(body: readonly StoredToken[]): string[] {
  const tables = new Set<string>();
  body.forEach(({ key }, at) => {
    if (!WRITES.has(key) || body[at + 1]?.key === '(') return;
    // A word such as FAIL is a keyword only after OR. Anywhere else it is the table's name.
    let target = body[at + 1]?.key === 'OR' ? at + 3 : at + 1;
    if (body[target]?.key === 'INTO' || body[target]?.key === 'FROM') target++;
    const [first, dot, second] = body.slice(target, target + 3);
    if (!first || first.key === 'SET') return;
    tables.add(dot?.key === '.' && second ? `${first.name}.${second.name}` : first.name);
  });
  return [...tables];
}

/** The lower-case names that are followed by a parenthesis: every function called, and some other words. */
export function calledNames(tokens: readonly StoredToken[]): string[] {
  return tokens.filter((_, at) => tokens[at + 1]?.key === '(').map(({ name }) => name.toLowerCase());
}
