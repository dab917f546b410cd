import { readNote, type Note } from '../notes.js';
import { isTypeCheck } from '../plan/type-check.js';
import { firstList, joinTokens, noteIn, tokenize, withoutComments, type StoredToken } from './tokens.js';

const TABLE_CONSTRAINTS = new Set(['CONSTRAINT', 'PRIMARY', 'UNIQUE', 'CHECK', 'FOREIGN']);
const CLAUSES = new Set([...TABLE_CONSTRAINTS, 'NOT', 'NULL', 'DEFAULT', 'COLLATE', 'REFERENCES', 'GENERATED', 'AS']);
const CONTINUED_AFTER = new Set(['NOT', 'SET', 'DEFAULT', 'ALWAYS']);

/** A part of a definition. `kind` is its first keyword, as in `DEFAULT`, `CHECK` or `FOREIGN`. */
export interface StoredClause {
  readonly kind: string;
  readonly name?: string | undefined;
  readonly sql: string;
  /** The columns of a key. For a check, every name in it. */
  readonly columns: readonly string[];
}

export interface StoredColumn {
  readonly name: string;
  readonly type: string;
  readonly clauses: readonly StoredClause[];
  /** The comment that holds the note, including its delimiters. */
  readonly note?: string | undefined;
}

/**
 * A CREATE TABLE from SQLite's catalogue, cut into parts that keep their text, so that a rebuild loses nothing that
 * it was not asked to change. Keys and checks written on a column are moved to `constraints`.
 */
export interface StoredTable {
  readonly columns: readonly StoredColumn[];
  readonly constraints: readonly StoredClause[];
  readonly note: Note;
  /** WITHOUT ROWID and STRICT. */
  readonly options: string;
}

export function parseStoredTable(sql: string): StoredTable {
  const tokens = tokenize(sql);
  const { items, after } = firstList(tokens);
  const columns: StoredColumn[] = [];
  const constraints: StoredClause[] = [];
  for (const item of items) {
    const code = withoutComments(item);
    if (TABLE_CONSTRAINTS.has(code[0]!.key)) {
      constraints.push(...split(code, TABLE_CONSTRAINTS).slice(1).map(clauseOf));
      continue;
    }
    const [name, ...rest] = code;
    const [type, ...parts] = split(rest, CLAUSES);
    const clauses: StoredClause[] = [];
    for (const part of parts) {
      const moved = asTableConstraint(part, name!);
      if (moved) constraints.push(moved);
      else clauses.push(clauseOf(part));
    }
    columns.push({ name: name!.name, type: joinTokens(type!), clauses, note: noteIn(item) });
  }
  const note = readNote(noteIn(tokens.filter(({ depth }) => depth === 0)));
  return { columns, constraints, note, options: joinTokens(withoutComments(after)) };
}

/** Starts a new group at each keyword. The first group holds the tokens before any keyword. */
function split(tokens: readonly StoredToken[], keywords: ReadonlySet<string>): StoredToken[][] {
  const groups: StoredToken[][] = [[]];
  tokens.forEach((token, at) => {
    const continues =
      CONTINUED_AFTER.has(tokens[at - 1]?.key ?? '') ||
      tokens[at - 2]?.key === 'CONSTRAINT' ||
      (token.key === 'NOT' && tokens[at + 1]?.key === 'DEFERRABLE');
    const afterAction = tokens[at - 2]?.key === 'SET' && tokens[at - 1]?.key === 'DEFAULT';
    if (token.depth === 1 && keywords.has(token.key) && (!continues || afterAction)) groups.push([]);
    groups.at(-1)!.push(token);
  });
  return groups;
}

function clauseOf(tokens: readonly StoredToken[]): StoredClause {
  const named = tokens[0]!.key === 'CONSTRAINT';
  const kind = tokens[named ? 2 : 0]?.key ?? '';
  const { items } = firstList(tokens);
  const names =
    kind === 'CHECK'
      ? items.flat().filter(({ text }) => !text.startsWith("'"))
      : items.flatMap((item) => item[0] ?? []);
  return {
    kind,
    name: named ? tokens[1]!.name : undefined,
    sql: joinTokens(tokens),
    columns: names.map(({ name }) => name),
  };
}

function asTableConstraint(tokens: readonly StoredToken[], column: StoredToken): StoredClause | undefined {
  const clause = clauseOf(tokens);
  const label = clause.name === undefined ? '' : `CONSTRAINT ${tokens[1]!.text} `;
  const body = tokens.slice(label ? 2 : 0);
  const moved = (kind: string, sql: string) => ({
    kind,
    name: clause.name,
    sql: (label + sql).trimEnd(),
    columns: [column.name],
  });
  const conflict = joinTokens(body.filter(({ key }) => !/^(PRIMARY|KEY|UNIQUE|ASC|DESC|AUTOINCREMENT)$/.test(key)));
  const has = (word: string) => body.some(({ key }) => key === word);
  switch (clause.kind) {
    case 'CHECK':
      return isTypeCheck(clause.name) ? undefined : clause;
    case 'REFERENCES':
      return moved('FOREIGN', `FOREIGN KEY (${column.text}) ${joinTokens(body)}`);
    case 'UNIQUE':
      return moved('UNIQUE', `UNIQUE (${column.text}) ${conflict}`);
    case 'PRIMARY':
      return moved(
        'PRIMARY',
        `PRIMARY KEY (${column.text}${has('AUTOINCREMENT') ? ' AUTOINCREMENT' : ''}) ${conflict}`,
      );
    default:
      return undefined;
  }
}
