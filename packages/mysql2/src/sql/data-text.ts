import { type DataStatement, parse, survey } from '@unstale/sql';
import { NAME, unquote } from './commands.js';

/** One query or write. */
export interface DataText {
  /** Absent if our parser cannot read it. */
  readonly tree: DataStatement | undefined;
  /** The index of its first `?` among the text's values. Absent if the tree's values are not those of the text. */
  readonly offset: number | undefined;
  /** Its names and keywords, in lower case. */
  readonly words: ReadonlySet<string>;
  /** It names no table, and calls no function that may be a stored one. */
  readonly isInert: boolean;
}

/** `original` is the statement with its literals, some of which the grammar needs, as in DECIMAL(10, 2). */
export function readData(statement: string, offset: number, original?: string): DataText {
  const words = new Set(Array.from(statement.matchAll(NAME), ([name]) => unquote(name).toLowerCase()));
  const general = tryToParse(statement);
  const tree = general ?? (original === undefined ? undefined : tryToParse(original));
  const found = tree && survey(tree);
  const isInert = found?.tables.length === 0 && !found.callsUnknownFunction;
  return { tree, offset: general && offset, words, isInert };
}

function tryToParse(sql: string): DataStatement | undefined {
  try {
    return parse(sql) as DataStatement;
  } catch {
    // The server decides whether the text is valid.
    return undefined;
  }
}
