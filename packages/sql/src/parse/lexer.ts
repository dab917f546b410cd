import { SqlSyntaxError } from '../errors.js';
import { bitsAsHex, readQuoted } from './quoted-text.js';
import type { SqlToken, TokenType } from './token.js';

const NUMBER = /(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?/iy;
const SYMBOL = /<=>|->>|<[=><]|>[=>]|!=|&&|\|\||:=|->|[-+*/%<>=!~&|^.]/y;
const VARIABLE = /@@?[\w$.]+|@`[^`\0]+`|@'[^'\\\0]+'|@"[^"\\\0]+"/y;
const VERSIONED_COMMENT = /\/\*(M?)!(\d{5,6})?/y;
const MARIADB_VERSION = 101199;

const isDigit = (code: number): boolean => code >= 48 && code <= 57;
const isSpace = (code: number): boolean => code === 32 || (code >= 9 && code <= 13) || code === 0xfeff;
const isWordPart = (code: number): boolean =>
  (code >= 97 && code <= 122) ||
  (code >= 65 && code <= 90) ||
  isDigit(code) ||
  code === 95 ||
  code === 36 ||
  code > 127;

/** Reads tokens on demand, in one pass. The body of a versioned comment is read as code, where MariaDB would. */
export class Lexer {
  #at = 0;
  #nameEnd = -1;
  #qualifierEnd = -1;
  #versionedStart = -1;

  constructor(readonly sql: string) {}

  next(): SqlToken {
    this.#skipBlanks();
    const start = this.#at;
    if (start >= this.sql.length) {
      if (this.#versionedStart >= 0) this.#fail('This comment is never closed', this.#versionedStart);
      return this.#token('end', '', start);
    }
    const code = this.sql.charCodeAt(start);
    if (isWordPart(code)) return isDigit(code) && start !== this.#qualifierEnd ? this.#number() : this.#word();
    const character = this.sql[start]!;
    switch (character) {
      case ',':
      case '(':
      case ')':
      case ';':
        return this.#token('symbol', character, start + 1, character);
      case "'":
      case '"':
        return this.#quoted('text', start);
      case '`':
        return this.#quoted('quoted', start);
      case '?':
        return this.#token('parameter', '', start + 1);
      case '@': {
        const name = this.#match(VARIABLE) ?? '@';
        return this.#token('variable', name, start + name.length);
      }
      case ':': {
        const end = this.#wordEnd(start + 1);
        if (end > start + 1) return this.#token('parameter', this.sql.slice(start + 1, end), end);
        break;
      }
      case '.':
        if (start === this.#nameEnd) this.#qualifierEnd = start + 1;
        else if (isDigit(this.sql.charCodeAt(start + 1))) return this.#number();
    }
    const symbol = this.#match(SYMBOL) ?? this.#fail(`Unexpected character ${JSON.stringify(character)}`, start);
    return this.#token('symbol', symbol, start + symbol.length, symbol);
  }

  #word(): SqlToken {
    const start = this.#at;
    const end = (this.#nameEnd = this.#wordEnd(start));
    const word = this.sql.slice(start, end);
    if (start === this.#qualifierEnd) return this.#token('quoted', word, end);
    const key = word.toUpperCase();
    const following = this.sql.charCodeAt(end);
    if (following === 46 && isWordPart(this.sql.charCodeAt(end + 1))) return this.#token('quoted', word, end);
    if (following !== 39) return this.#token('word', word, end, key);
    if (key === 'N') return this.#quoted('text', end);
    if (key !== 'X' && key !== 'B') return this.#token('word', word, end, key);
    const token = this.#quoted('binary', end);
    if (key === 'X' && /^[\da-f]*$/i.test(token.value) && token.value.length % 2 === 0) return token;
    if (key === 'B' && /^[01]*$/.test(token.value)) return { ...token, value: bitsAsHex(token.value) };
    return this.#fail(`Expected ${key === 'X' ? 'pairs of hexadecimal' : 'binary'} digits`, start);
  }

  #number(): SqlToken {
    const digits = this.#match(NUMBER)!;
    const end = this.#at + digits.length;
    if (/e/i.test(digits)) return this.#token('double', digits, end);
    if (digits.includes('.')) return this.#token('decimal', digits, end);
    const wordEnd = this.#wordEnd(end);
    if (wordEnd === end) return this.#token('integer', digits, end);
    const word = this.sql.slice(this.#at, wordEnd);
    if (/^0x[\da-fA-F]+$/.test(word))
      return this.#token('binary', (word.length % 2 ? '0' : '') + word.slice(2), wordEnd);
    return /^0b[01]+$/.test(word) ? this.#token('binary', bitsAsHex(word.slice(2)), wordEnd) : this.#word();
  }

  #quoted(type: TokenType, start: number): SqlToken {
    const { value, end } = readQuoted(this.sql, start) ?? this.#fail('This quote is never closed', start);
    if (type === 'quoted') {
      if (value.includes('\0')) this.#fail('A name cannot hold a NUL character', start);
      this.#nameEnd = end;
    }
    return this.#token(type, value, end);
  }

  #skipBlanks(): void {
    const { sql } = this;
    for (;;) {
      while (isSpace(sql.charCodeAt(this.#at))) this.#at++;
      const code = sql.charCodeAt(this.#at);
      if (code > 47) return;
      if (code === 35 || (sql.startsWith('--', this.#at) && !(sql.charCodeAt(this.#at + 2) > 32))) {
        this.#at = sql.indexOf('\n', this.#at) + 1 || sql.length;
      } else if (code === 47 && sql[this.#at + 1] === '*') {
        this.#blockComment();
      } else if (code === 42 && this.#versionedStart >= 0 && sql[this.#at + 1] === '/') {
        this.#versionedStart = -1;
        this.#at += 2;
      } else return;
    }
  }

  #blockComment(): void {
    VERSIONED_COMMENT.lastIndex = this.#at;
    const [opening, forMariaDb, digits] = VERSIONED_COMMENT.exec(this.sql) ?? [];
    const version = Number(digits ?? 0);
    const forMySqlOnly = !forMariaDb && version >= 50700 && version <= 99999;
    if (opening && version <= MARIADB_VERSION && !forMySqlOnly) {
      this.#versionedStart = this.#at;
      this.#at += opening.length;
      return;
    }
    const close = this.sql.indexOf('*/', this.#at + 2);
    if (close === -1) this.#fail('This comment is never closed', this.#at);
    this.#at = close + 2;
  }

  #wordEnd(from: number): number {
    while (isWordPart(this.sql.charCodeAt(from))) from++;
    return from;
  }

  #match(pattern: RegExp): string | undefined {
    pattern.lastIndex = this.#at;
    return pattern.test(this.sql) ? this.sql.slice(this.#at, pattern.lastIndex) : undefined;
  }

  #token(type: TokenType, value: string, end: number, key = ''): SqlToken {
    const start = this.#at;
    this.#at = end;
    return { type, value, key, start, end };
  }

  #fail(problem: string, offset: number): never {
    throw new SqlSyntaxError(problem, this.sql, offset);
  }
}
