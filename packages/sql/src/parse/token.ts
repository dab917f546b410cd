export type TokenType =
  | 'word'
  | 'quoted'
  | 'text'
  | 'integer'
  | 'decimal'
  | 'double'
  | 'binary'
  | 'symbol'
  | 'parameter'
  | 'variable'
  | 'end';

/** One token of MySQL's syntax. */
export interface SqlToken {
  readonly type: TokenType;
  /** Unquoted and unescaped. For `binary` it is hexadecimal digits, for `parameter` the name or nothing. */
  readonly value: string;
  /** What the grammar matches: a symbol, or a bare word in upper case. Empty for everything else. */
  readonly key: string;
  readonly start: number;
  readonly end: number;
}
