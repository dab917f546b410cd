import { messageOf, UnstaleError } from '@unstale/core';
import type { Parameters } from '@unstale/dbal';
import { declaredSqlEncoding, readText } from '@unstale/files';

export interface Query {
  readonly name: string;
  readonly sql: string;
  readonly params?: Parameters | undefined;
  /** The line of the file on which its SQL starts. */
  readonly line?: number;
  /** Why it cannot be run. The other queries of the file still are. */
  readonly problem?: string | undefined;
}

const MAX_QUERIES = 200;
const MAX_CHARACTERS = 1_000_000;

const COMMENT = String.raw`(?:--|#)[^\S\n]*`;
const NEXT_QUERY = String.raw`\n[^\S\n]*${COMMENT}name[^\S\n]*:`;
// A quote that is never closed ends at the next name, so that it spoils one query and not all the rest.
const quoted = (quote: string, escape: string): string =>
  String.raw`${quote}(?:${escape}(?!${NEXT_QUERY})[^${quote}])*${quote}?`;
const SQL_TOKENS = new RegExp(
  [
    String.raw`${COMMENT}(?<field>name|params)[^\S\n]*:(?<value>.*)`,
    String.raw`(?<filler>\s+|(?:--(?!\S)|^--|#).*|/\*(?!M?!)[^]*?(?:\*/|$(?![^])))`,
    quoted("'", String.raw`\\[^]|`),
    quoted('"', String.raw`\\[^]|`),
    quoted('`', ''),
    String.raw`\w+|[^]`,
  ].join('|'),
  'gim',
);

function parseParams(text: string, line: number): Pick<Query, 'params' | 'problem'> {
  try {
    const params: unknown = JSON.parse(text, (_key, value: unknown) => {
      if (typeof value !== 'number' || Math.abs(value) <= Number.MAX_SAFE_INTEGER) return value;
      throw new Error('a number is too large for JSON, so put it in quotes');
    });
    if (typeof params === 'object' && params !== null) return { params };
    throw new Error('they are a single value');
  } catch (error) {
    const advice = 'Write JSON with straight double quotes: [42, "text"] for ?, or {"id": 42} for :id.';
    return { problem: `Cannot read the params on line ${line}: ${messageOf(error)}. ${advice}` };
  }
}

/** A query ends at a semicolon, or where the next one's `-- name:` comment stands. Both comments are optional. */
export function parseQueries(text: string): Query[] {
  const queries: Query[] = [];
  let draft: Partial<Query> = {};
  let [sql, filler, line] = ['', '', 1];

  function finish(): void {
    if (sql !== '' || draft.name) {
      const problem = sql === '' ? 'No SQL follows its name.' : draft.problem;
      queries.push({ ...draft, name: draft.name || `query ${queries.length + 1}`, sql, problem });
    }
    [draft, sql, filler] = [{}, '', ''];
  }

  for (const { 0: token, groups = {} } of text.matchAll(SQL_TOKENS)) {
    const [field, value = ''] = [groups.field?.toLowerCase(), groups.value?.trim()];
    if (field === 'name') {
      if (sql !== '' || draft.name) finish();
      draft = { ...draft, name: value };
    } else if (field === 'params') {
      if (sql !== '' && (draft.params ?? draft.problem)) finish();
      if (value !== '') draft = { ...draft, ...parseParams(value, line) };
    } else if (groups.filler !== undefined) {
      if (sql !== '') filler += token;
    } else if (token === ';') {
      finish();
    } else {
      if (sql === '') draft = { ...draft, line };
      [sql, filler] = [sql + filler + token, ''];
    }
    line += token.split('\n').length - 1;
  }
  finish();
  return queries;
}

export async function readQueries(path: string, encoding?: string): Promise<Query[]> {
  const advice = 'Save it as UTF-8, or name its code page, as in --encoding windows-1252.';
  const text = await readText(path, { encoding, declaration: declaredSqlEncoding, advice });
  const refusal = (reason: string) => new UnstaleError('INVALID_QUERY_FILE', `${path} ${reason}`);
  if (text.length > MAX_CHARACTERS) throw refusal('is larger than 1 MB. Give a file of queries, not a dump.');
  const queries = parseQueries(text);
  if (queries.length === 0) throw refusal('holds no queries. Write SELECT statements, each ending in a semicolon.');
  if (queries.length > MAX_QUERIES) throw refusal(`holds ${queries.length} queries. Give at most ${MAX_QUERIES}.`);
  return queries;
}
