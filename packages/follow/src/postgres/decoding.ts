// Reads the lines of PostgreSQL's test_decoding plugin, such as:
//   table public.pages: UPDATE: old-key: id[integer]:1 title[text]:'It''s' new-tuple: id[integer]:1 title[text]:null

/** By column. `undefined` is a large value that an update left alone. */
export type Tuple = Map<string, string | boolean | null | undefined>;

export interface ChangeLine {
  /** With its schema, and quoted as `quote_ident` does. */
  readonly table: string;
  readonly action: 'INSERT' | 'UPDATE' | 'DELETE';
  /** Where the tuples begin. */
  readonly offset: number;
}

const NAME = String.raw`(?:"(?:[^"]|"")*"|[^\s".:[]+)`;
const HEAD = new RegExp(String.raw`^table (${NAME}\.${NAME}): (INSERT|UPDATE|DELETE):`);
const FIELD = new RegExp(String.raw` (?:(old-key|new-tuple):|(${NAME})\[(?:"[^"]*"|[^":])*\]:)`, 'y');
const WORDS: Tuple = new Map(
  Object.entries({ null: null, true: true, false: false, 'unchanged-toast-datum': undefined }),
);

/** `undefined` for any other line. */
export function readChangeLine(line: string): ChangeLine | undefined {
  const match = HEAD.exec(line);
  return match ? { table: match[1]!, action: match[2] as 'INSERT', offset: match[0].length } : undefined;
}

/** The line's tuples in order: two for an UPDATE with old values, otherwise one. `undefined` if they cannot be read. */
export function readTuples(line: string, offset: number): Tuple[] | undefined {
  const tuples = [new Map() as Tuple];
  while (offset < line.length) {
    FIELD.lastIndex = offset;
    const [field, label, name] = FIELD.exec(line) ?? [];
    if (field === undefined) return undefined;
    offset += field.length;
    if (label === 'new-tuple') tuples.push(new Map());
    if (name === undefined) continue;
    const end = endOfValue(line, offset);
    if (end < 0) return undefined;
    const text = line.slice(offset, end);
    tuples.at(-1)!.set(unquote(name, '"'), WORDS.has(text) ? WORDS.get(text) : unquote(text, "'"));
    offset = end;
  }
  return tuples;
}

function endOfValue(line: string, start: number): number {
  if (line[start] !== "'") {
    const space = line.indexOf(' ', start);
    return space < 0 ? line.length : space;
  }
  let quote = line.indexOf("'", start + 1);
  while (quote >= 0 && line[quote + 1] === "'") quote = line.indexOf("'", quote + 2);
  return quote < 0 ? quote : quote + 1;
}

function unquote(text: string, quote: string): string {
  return text[0] === quote ? text.slice(1, -1).replaceAll(quote + quote, quote) : text;
}
