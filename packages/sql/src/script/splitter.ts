import { UnstaleError } from '@unstale/core';

/** One statement of a script, without its delimiter and comments. Versioned comments are unwrapped. */
export interface ScriptStatement {
  readonly sql: string;
  /** The line on which it starts, from 1. */
  readonly line: number;
  /** The path, if this is a `source` line, which tells the client to read another file. */
  readonly source?: string;
}

export const MAX_SCRIPT_STATEMENT_LENGTH = 64 * 1024 * 1024;

/** Text this close to the end of a chunk waits for the next, so that no marker or client command is cut in two. */
const LOOKAHEAD = 1100;
const SERVER_VERSION = 101199;

const DELIMITER_LINE = /delimiter[ \t]+(?:(['"`])(\S{1,32}?)\1|(\S{1,32}))/iy;
const SOURCE_LINE = /(?:source[ \t]|\\\.)[ \t]*([^\n]{1,1024})/iy;
const VERSIONED_COMMENT = /\/\*(M?)!(\d{5,6})?/y;
const QUOTE_ENDS: Readonly<Record<string, RegExp>> = { "'": /['\\]/g, '"': /["\\]/g, '`': /`/g };

/** Splits a script as the `mariadb` client does. It holds one statement at a time, however the text is chunked. */
export class ScriptSplitter {
  #text = '';
  #position = 0;
  #heldReturn = '';
  #line = 1;
  #delimiter = ';';
  #special = specialCharacters(';');
  /** The quote or comment that is open, by the text that ends it. */
  #open: { readonly closer: string; readonly line: number } | undefined;
  #versionedSince = 0;
  #statement = '';
  #statementLine = 0;

  *push(chunk: string): Generator<ScriptStatement> {
    const text = this.#heldReturn + chunk;
    this.#heldReturn = text.endsWith('\r') ? '\r' : '';
    this.#text =
      this.#text.slice(this.#position) + text.slice(0, text.length - this.#heldReturn.length).replaceAll('\r\n', '\n');
    this.#position = 0;
    yield* this.#scan(this.#text.length - LOOKAHEAD);
  }

  *end(): Generator<ScriptStatement> {
    yield* this.#scan(this.#text.length);
    const open = this.#open;
    if (open && open.closer !== '\n')
      throw unclosed(open.closer === '*/' ? 'comment' : `quote ${open.closer}`, open.line);
    if (this.#versionedSince) throw unclosed('comment', this.#versionedSince);
    yield* this.#finish();
  }

  *#scan(limit: number): Generator<ScriptStatement> {
    while (this.#position < limit) {
      if (this.#open) this.#readEnclosed(this.#open.closer, limit);
      else if (this.#text.startsWith(this.#delimiter, this.#position)) {
        this.#position += this.#delimiter.length;
        yield* this.#finish();
      } else if (this.#statement === '' && this.#match(SOURCE_LINE)) yield this.#readSourceLine();
      else if (!this.#readCommentMarker() && !this.#readBetweenStatements()) this.#readCode(limit);
    }
  }

  *#finish(): Generator<ScriptStatement> {
    const sql = this.#statement.trimEnd();
    this.#statement = '';
    if (sql !== '') yield { sql, line: this.#statementLine };
  }

  /** It ends with its line, or at a delimiter before that. */
  #readSourceLine(): ScriptStatement {
    const [line, rest] = this.#match(SOURCE_LINE)! as unknown as [string, string];
    const path = rest.split(this.#delimiter, 1)[0]!;
    const sql = line.slice(0, line.length - rest.length) + path;
    this.#position += sql.length;
    return { sql, line: this.#line, source: path.trim().replace(/^(['"`])(.*)\1$/, '$2') };
  }

  #readCode(limit: number): void {
    const first = this.#text[this.#position]!;
    if (this.#statement === '') this.#statementLine = this.#line;
    if (first in QUOTE_ENDS) {
      this.#open = { closer: first, line: this.#line };
      return this.#keep(this.#position + 1);
    }
    this.#special.lastIndex = this.#position + 1;
    this.#keep(Math.min(this.#special.exec(this.#text)?.index ?? limit, limit));
  }

  #readEnclosed(closer: string, limit: number): void {
    const quoteEnd = QUOTE_ENDS[closer];
    if (quoteEnd) {
      quoteEnd.lastIndex = this.#position;
      const found = quoteEnd.exec(this.#text);
      if (!found || found.index >= limit) return this.#keep(limit);
      if (found[0] === closer) this.#open = undefined;
      return this.#keep(found.index + (found[0] === closer ? 1 : 2));
    }
    const found = this.#text.indexOf(closer, this.#position);
    if (found >= 0) this.#open = undefined;
    this.#drop(found < 0 ? limit : found + closer.length, '');
  }

  #readCommentMarker(): boolean {
    const start = this.#position;
    const ahead = this.#text.slice(start, start + 3);
    if (/^(#|--(\s|$))/.test(ahead)) {
      this.#open = { closer: '\n', line: this.#line };
      this.#drop(start + 1);
    } else if (ahead.startsWith('/*')) {
      const versioned = this.#match(VERSIONED_COMMENT);
      const runs = versioned && runsOnMariaDb(versioned);
      if (runs) this.#versionedSince = this.#line;
      else this.#open = { closer: '*/', line: this.#line };
      this.#drop(start + (runs ? versioned[0].length : 2));
    } else if (this.#versionedSince && ahead.startsWith('*/')) {
      this.#versionedSince = 0;
      this.#drop(start + 2);
    } else return false;
    return true;
  }

  /** Consumes white space (including a byte-order mark) and DELIMITER lines. */
  #readBetweenStatements(): boolean {
    if (this.#statement !== '') return false;
    if (/\s/.test(this.#text[this.#position]!)) {
      this.#drop(this.#position + 1);
      return true;
    }
    const command = this.#match(DELIMITER_LINE);
    if (!command) return false;
    this.#delimiter = command[2] ?? command[3]!;
    this.#special = specialCharacters(this.#delimiter);
    this.#position += command[0].length;
    return true;
  }

  #match(pattern: RegExp): RegExpExecArray | null {
    pattern.lastIndex = this.#position;
    return pattern.exec(this.#text);
  }

  #keep(end: number): void {
    this.#append(this.#advance(end));
  }

  /** Skips text up to `end`. Its line breaks are kept, so that errors report the script's line numbers. */
  #drop(end: number, gap = ' '): void {
    const before = this.#line;
    this.#advance(end);
    if (this.#statement !== '') this.#append('\n'.repeat(this.#line - before) || gap);
  }

  #advance(end: number): string {
    const passed = this.#text.slice(this.#position, end);
    for (let at = passed.indexOf('\n'); at >= 0; at = passed.indexOf('\n', at + 1)) this.#line++;
    this.#position = end;
    return passed;
  }

  #append(text: string): void {
    this.#statement += text;
    if (this.#statement.length <= MAX_SCRIPT_STATEMENT_LENGTH) return;
    throw new UnstaleError(
      'SCRIPT_INVALID',
      `The statement on line ${this.#statementLine} is longer than ${MAX_SCRIPT_STATEMENT_LENGTH} characters. ` +
        'Look for a missing quote or delimiter, or dump with a smaller --net-buffer-length.',
    );
  }
}

/** The statements of a whole script. */
export function splitScript(script: string): ScriptStatement[] {
  const splitter = new ScriptSplitter();
  return [...splitter.push(script), ...splitter.end()];
}

function specialCharacters(delimiter: string): RegExp {
  return new RegExp(`['"\`#/*\\-\\u${delimiter.charCodeAt(0).toString(16).padStart(4, '0')}]`, 'g');
}

/** MariaDB ignores what is meant for MySQL 5.7 and later, unless the comment is marked as its own. */
function runsOnMariaDb([, marked, digits]: RegExpExecArray): boolean {
  const version = Number(digits ?? 0);
  return version <= SERVER_VERSION && (marked === 'M' || version < 50700 || version > 99999);
}

function unclosed(what: string, line: number): UnstaleError {
  return new UnstaleError(
    'SCRIPT_INVALID',
    `The ${what} opened on line ${line} is never closed. Close it, or check that the script was copied in full.`,
  );
}
