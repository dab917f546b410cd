import { describeValue, UnstaleError } from '@unstale/core';
import { SqlSyntaxError } from '../errors.js';
import type { Expression, Parameter, Query } from '../syntax/index.js';
import { parseExpression } from './expression.js';
import { RESERVED } from './keywords.js';
import { Lexer } from './lexer.js';
import { checkParameterCount, MAX_CHAIN, MAX_NESTING, MAX_SQL_LENGTH, MAX_TOKENS } from './limits.js';
import { continueQuery, parseQuery } from './query.js';
import type { SqlToken } from './token.js';

/**
 * A cursor over tokens. The grammar's rules are functions that take one, and none of them backtracks. Where the grammar
 * recurses, a rule calls `expression` or `query` here, so that the rules' files need not import each other in a circle.
 */
export class Parser {
  token: SqlToken;
  /** Where the last consumed token ended. */
  consumed = 0;
  /** The name of each parameter met so far, by index; `undefined` for `?`. */
  readonly parameterNames: (string | undefined)[] = [];
  /** Set to a list by the reader of a script, where `SELECT … INTO @a, @b` is allowed and adds its variables. */
  into: string[] | undefined;
  readonly #lexer: Lexer;
  readonly #ahead: SqlToken[] = [];
  #indexByName: Map<string, number> | undefined;
  #tokens = 0;
  #nesting = 0;
  #height = 0;

  constructor(readonly sql: string) {
    if (typeof sql !== 'string') {
      throw new UnstaleError('SQL_INVALID', `SQL must be a string, but this is ${describeValue(sql)}.`);
    }
    if (sql.length > MAX_SQL_LENGTH) {
      throw new UnstaleError(
        'SQL_TOO_LARGE',
        `The statement has ${sql.length} characters and the limit is ${MAX_SQL_LENGTH}. ` +
          'Split it, or pass large values as parameters.',
      );
    }
    this.#lexer = new Lexer(sql);
    this.token = this.#lexer.next();
  }

  /** `peek(0)` is the current token. */
  peek(distance = 1): SqlToken {
    while (this.#ahead.length < distance) this.#ahead.push(this.#lexer.next());
    return distance === 0 ? this.token : this.#ahead[distance - 1]!;
  }

  /** Consumes the current token and returns it. */
  next(): SqlToken {
    const { token } = this;
    if (token.key !== ',' && token.key !== ')' && ++this.#tokens > MAX_TOKENS) throw tooManyTokens();
    this.consumed = token.end;
    this.token = this.#ahead.length > 0 ? this.#ahead.shift()! : this.#lexer.next();
    return token;
  }

  at(key: string): boolean {
    return this.token.key === key;
  }

  /** Consumes the keys if all of them follow, in this order. */
  accept(...keys: string[]): boolean {
    if (this.token.key !== keys[0]) return false;
    for (let distance = 1; distance < keys.length; distance++) {
      if (this.peek(distance).key !== keys[distance]) return false;
    }
    for (let count = keys.length; count > 0; count--) this.next();
    return true;
  }

  expect(...keys: string[]): void {
    for (const key of keys) {
      if (this.token.key !== key) this.fail(/\w/.test(key) ? key : `"${key}"`);
      this.next();
    }
  }

  atIdentifier(): boolean {
    const { type, key } = this.token;
    return type === 'quoted' || (type === 'word' && !RESERVED.has(key));
  }

  identifier(): string {
    return this.atIdentifier() ? this.next().value : this.fail('a name');
  }

  /** Reads an expression whose operators bind at least as tightly as `least`. By default, any operator does. */
  expression(least?: number): Expression {
    return parseExpression(this, least);
  }

  expressionList(): Expression[] {
    return this.list(parseExpression);
  }

  query(): Query {
    return parseQuery(this);
  }

  /** Reads the set operations and closing clauses that follow `start`. */
  continueQuery(start: Query): Query {
    return continueQuery(this, start);
  }

  /** One or more items, separated by commas. */
  list<Item>(item: (parser: Parser) => Item): Item[] {
    const items = [item(this)];
    while (this.token.key === ',') {
      this.next();
      items.push(item(this));
    }
    return items;
  }

  parenthesized<Result>(content: (parser: Parser) => Result): Result {
    this.expect('(');
    const result = content(this);
    this.expect(')');
    return result;
  }

  parameter(): Parameter {
    const names = this.parameterNames;
    checkParameterCount(names.length + (this.#indexByName?.has(this.token.value) ? 0 : 1));
    const name = this.token.value || undefined;
    if (names.length > 0 && (names[0] === undefined) !== (name === undefined)) {
      const named = name ?? names[0]!;
      this.reject(`The parameter :${named} is mixed with ?. Use one style in a statement`, 'SQL_MIXED_PARAMETERS');
    }
    this.next();
    if (name === undefined) return { kind: 'parameter', index: names.push(name) - 1 };
    const index = (this.#indexByName ??= new Map<string, number>()).get(name) ?? names.push(name) - 1;
    this.#indexByName.set(name, index);
    return { kind: 'parameter', index, name };
  }

  /** Opens a recursive rule. Pass the result to `leave`. Together with `grow`, this bounds every later recursion. */
  enter(): number {
    if (++this.#nesting > MAX_NESTING) this.reject(`Nesting is limited to ${MAX_NESTING} levels`, 'SQL_TOO_DEEP');
    const outer = this.#height;
    this.#height = 0;
    return outer;
  }

  leave(outer: number): void {
    this.#nesting--;
    this.#height = Math.max(outer, this.#height);
  }

  /** Counts one more level that a loop added to the tree, as in `a + b + c`, and throws past `MAX_CHAIN`. */
  grow(): void {
    if (++this.#height > MAX_CHAIN) this.reject(`A chain is limited to ${MAX_CHAIN} operators`, 'SQL_TOO_DEEP');
  }

  fail(expected: string): never {
    const { type, key, start, end } = this.token;
    const found = type === 'end' ? 'the end' : JSON.stringify(this.sql.slice(start, Math.min(end, start + 30)));
    const hint = expected === 'a name' && RESERVED.has(key) ? ' (a reserved word; put it in backticks)' : '';
    return this.reject(`Expected ${expected} but found ${found}${hint}`);
  }

  /** Throws with the position of the current token. */
  reject(problem: string, code?: string): never {
    throw new SqlSyntaxError(problem, this.sql, this.token.start, code);
  }

  /** Refuses valid MariaDB syntax that has no place in the tree. */
  refuse(construct: string): never {
    return this.reject(`${construct} is not supported on any engine (send it with db.native())`, 'SQL_UNSUPPORTED');
  }
}

function tooManyTokens(): UnstaleError {
  return new UnstaleError(
    'SQL_TOO_LARGE',
    `The statement has more than ${MAX_TOKENS} values, names and operators, the limit for this process's heap. ` +
      'Split it, pass rows to db.insert() or a list as one array in IN (?), or raise --max-old-space-size.',
  );
}
