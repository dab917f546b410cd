import type { Bindings } from '../../compile/bindings.js';
import { checkTranslationSize, unsupported } from '../../errors.js';
import { escapeCharacters } from '../../fragments/escape.js';
import { Printer } from '../../print/printer.js';
import type * as Syntax from '../../syntax/index.js';
import type { TranslationContext } from '../dialect.js';
import { datePattern } from './date-formats.js';
import { simplify } from './simplify.js';

/** Translates one call. Returns undefined if it has no translation for that number of arguments. */
export type FunctionText = (...args: string[]) => string | undefined;

const PREDICATES = new Set(['comparison', 'logical', 'is', 'between', 'in', 'quantified', 'like', 'exists']);
const WINDOW_FUNCTIONS = /^(ROW_NUMBER|RANK|DENSE_RANK|PERCENT_RANK|CUME_DIST|NTILE|LAG|LEAD|FIRST_VALUE|LAST_VALUE)$/;

export function isPredicate(node: Syntax.Expression): boolean {
  return PREDICATES.has(node.kind) || (node.kind === 'unary' && node.operator === 'NOT');
}

/**
 * Prints expressions for Oracle and SQL Server, where a predicate cannot be used as a value, nor a value as a
 * predicate.
 */
export abstract class UntypedExpressionPrinter extends Printer {
  protected abstract readonly functions: Readonly<Record<string, FunctionText>>;
  protected abstract readonly aggregates: Readonly<Record<string, FunctionText>>;
  /** What to order by where an order is required and any will do. */
  protected abstract readonly anyOrder: string;

  constructor(
    protected readonly context: Omit<TranslationContext, 'bindings'>,
    bindings?: Bindings,
  ) {
    super(bindings);
  }

  protected abstract concatenation(parts: readonly Syntax.Expression[]): string;
  protected abstract likeOperands(operand: string, pattern: string, caseSensitive: boolean): [string, string];
  protected abstract membership(operand: string, list: readonly Syntax.Expression[], negated: boolean): string;
  protected abstract memberOfSet(member: Syntax.Expression, set: Syntax.Expression): string;
  protected abstract formattedDate(date: string, pattern: string): string;
  /** `order` is an ORDER BY clause with a space before it, or empty. */
  protected abstract joinedValues(value: string, separator: string, order: string): string;
  protected abstract dateShift(date: string, amount: string, unit: string): string | undefined;

  refuse(construct: string, advice?: string): never {
    throw unsupported(construct, this.context.dialect, advice);
  }

  override text(value: string): string {
    return value.includes('\0') ? this.refuse('Text with a NUL character') : `'${escapeCharacters(value, /'/g)}'`;
  }

  /** Prints the expression where a value is expected. */
  override expression(node: Syntax.Expression): string {
    const sql = this.#value(simplify(node));
    checkTranslationSize(sql);
    return sql;
  }

  #value(node: Syntax.Expression): string {
    if (node.kind === 'variable' || node.kind === 'match' || node.kind === 'collate' || node.kind === 'row') {
      this.refuse(
        { variable: 'A variable', match: 'MATCH … AGAINST', collate: 'COLLATE', row: 'A row value' }[node.kind],
      );
    }
    if (node.kind === 'default' && node.column) this.refuse('DEFAULT()');
    if (!isPredicate(node)) return super.expression(node);
    const test = this.condition(node);
    const neverNull =
      node.kind === 'is' || node.kind === 'exists' || (node.kind === 'comparison' && node.operator === '<=>');
    return `CASE WHEN ${test} THEN 1 ${neverNull ? 'ELSE' : `WHEN NOT (${test}) THEN`} 0 END`;
  }

  /** Prints the expression where a predicate is expected. */
  condition(given: Syntax.Expression): string {
    const node = simplify(given);
    if (node !== given && node.kind === 'logical') return `(${super.expression(node)})`;
    if (isPredicate(node)) return super.expression(node);
    return this.#setTest(node) ?? `${this.operand(node)} <> 0`;
  }

  override operand(node: Syntax.Expression): string {
    return node.kind === 'binary' || (node.kind === 'unary' && node.operator !== 'NOT')
      ? `(${this.expression(node)})`
      : this.expression(node);
  }

  override column({ table, name }: Syntax.ColumnReference): string {
    return super.column({ kind: 'column', table, name });
  }

  override unary(node: Syntax.Unary): string {
    if (node.operator === '~') this.refuse('The operator ~');
    return node.operator === 'NOT' ? `NOT (${this.condition(node.operand)})` : `-${this.operand(node.operand)}`;
  }

  override binary({ operator, left, right }: Syntax.Binary): string {
    if (operator === '+' || operator === '-' || operator === '*')
      return `${this.operand(left)} ${operator} ${this.operand(right)}`;
    return (
      this.functions[operator]?.(this.operand(left), this.operand(right)) ?? this.refuse(`The operator ${operator}`)
    );
  }

  override comparison(node: Syntax.Comparison): string {
    const { operator, left, right } = node;
    const setTest =
      right.kind === 'literal' && right.value === '0' && /^(=|<>|>)$/.test(operator) && this.#setTest(left);
    if (setTest) return operator === '=' ? `NOT (${setTest})` : setTest;
    if (operator !== '<=>') return super.comparison(node);
    const [a, b] = [this.operand(left), this.operand(right)];
    return `CASE WHEN ${a} = ${b} OR (${a} IS NULL AND ${b} IS NULL) THEN 1 ELSE 0 END = 1`;
  }

  override logical({ operator, operands }: Syntax.Logical): string {
    if (operator === 'XOR') this.refuse('XOR of more than two operands', 'Use parentheses.');
    return operands
      .map((node) => (node.kind === 'logical' ? `(${this.condition(node)})` : this.condition(node)))
      .join(` ${operator} `);
  }

  override is(node: Syntax.Is): string {
    if (node.test === 'NULL') return super.is(node);
    const test = this.condition(node.operand);
    return `CASE WHEN ${node.test === 'TRUE' ? test : `NOT (${test})`} THEN 1 ELSE 0 END = ${node.negated ? 0 : 1}`;
  }

  override like({ operand, negated, pattern, escape }: Syntax.Like): string {
    const isBinary = (node: Syntax.Expression): node is Syntax.Cast => node.kind === 'cast' && node.target === 'BINARY';
    const text = (node: Syntax.Expression) => this.operand(isBinary(node) ? node.operand : node);
    if (escape && (escape.kind !== 'literal' || escape.value.length !== 1))
      this.refuse('An ESCAPE that is not one character');
    const mark = escape?.value ?? '\\';
    const [left, right] = this.likeOperands(text(operand), text(pattern), isBinary(operand) || isBinary(pattern));
    return `${left} ${negated ? 'NOT LIKE' : 'LIKE'} ${right} ESCAPE ${this.text(mark)}`;
  }

  override in(node: Syntax.InList): string {
    return this.membership(this.operand(node.operand), node.list, node.negated);
  }

  override parameter({ index }: Syntax.Parameter, as?: string, between?: string): string {
    return this.bindings!.marker({ parameter: index, as, ...(this.isList(index) && { list: true, between }) });
  }

  protected isList(parameter: number): boolean {
    return this.context.kinds[parameter]?.endsWith('[]') === true;
  }

  override case(node: Syntax.Case): string {
    if (node.operand) return super.case(node);
    const branches = node.branches.map(
      ({ when, result }) => `WHEN ${this.condition(when)} THEN ${this.expression(result)}`,
    );
    return `CASE ${branches.join(' ')}${node.otherwise ? ` ELSE ${this.expression(node.otherwise)}` : ''} END`;
  }

  override cast({ operand, target, length, scale }: Syntax.Cast): string {
    const sizes = [length, scale].flatMap((size) => size?.toString() ?? []);
    return this.functions[`AS_${target}`]?.(this.operand(operand), ...sizes) ?? this.refuse(`CAST to ${target}`);
  }

  override call(node: Syntax.Call): string {
    const { name, args, over } = node;
    const [first, second, third] = args;
    if (over) {
      const sql = WINDOW_FUNCTIONS.test(name) ? super.call(node) : this.refuse(`${name}() OVER`);
      return (over.orderBy ?? over.frame)
        ? sql
        : `${sql.slice(0, -1)}${over.partitionBy ? ' ' : ''}ORDER BY ${this.anyOrder})`;
    }
    if (name === 'CONCAT' && first) return this.concatenation(args);
    if (name === 'IF' && args.length === 3)
      return this.case({ kind: 'case', branches: [{ when: first!, result: second! }], otherwise: third });
    if (second?.kind === 'interval') {
      const amount = (/SUB/.test(name) ? '-' : '') + this.operand(second.value);
      return this.dateShift(this.operand(first!), amount, second.unit) ?? this.refuse(`INTERVAL … ${second.unit}`);
    }
    if (name === 'DATE_FORMAT' && args.length === 2) return this.#dateFormat(first!, second!);
    if (name === 'FROM_UNIXTIME' && args.length === 2) return this.#dateFormat({ ...node, args: [first!] }, second!);
    if ((name === 'MONTHNAME' || name === 'DAYNAME') && args.length === 1)
      return this.#dateFormat(first!, { kind: 'literal', type: 'text', value: name === 'DAYNAME' ? '%W' : '%M' });
    if (name === 'FIND_IN_SET')
      this.refuse('FIND_IN_SET() as a position', 'Use it as a condition, or compare it with 0.');
    const render =
      Object.hasOwn(this.functions, name) && !args.some(({ kind }) => kind === 'keyword')
        ? this.functions[name]
        : undefined;
    const sql =
      render && args.length >= render.length ? render(...args.map((argument) => this.operand(argument))) : undefined;
    return sql ?? this.refuse(render ? `${name}() with these arguments` : `${name}()`);
  }

  override aggregate(node: Syntax.Aggregate): string {
    const { name, distinct, args, over } = node;
    if (name === 'GROUP_CONCAT') return this.#groupConcat(node);
    if (args.length > 1) this.refuse(`${name}() of several values`);
    const value = (distinct ? 'DISTINCT ' : '') + (args[0] ? this.operand(args[0]) : '*');
    return (this.aggregates[name]?.(value) ?? this.refuse(`${name}()`)) + (over ? this.over(over) : '');
  }

  override over(window: Syntax.Window): string {
    return window.base === undefined ? super.over(window) : this.refuse('A named window', 'Write it out after OVER.');
  }

  #dateFormat(date: Syntax.Expression, format: Syntax.Expression): string {
    const isText = format.kind === 'literal' && format.type === 'text';
    const pattern = isText ? datePattern(format.value, this.context.dialect) : undefined;
    if (pattern === undefined) this.refuse('DATE_FORMAT() with this format', 'Format the date in your program.');
    return this.formattedDate(this.operand(date), this.text(pattern));
  }

  #groupConcat({ args, distinct, limit, over, orderBy, separator = ',' }: Syntax.Aggregate): string {
    if (distinct || limit || over) this.refuse('GROUP_CONCAT() with DISTINCT, LIMIT or OVER', 'Use a derived table.');
    if (orderBy?.some(({ expression }) => expression.kind === 'literal'))
      this.refuse('GROUP_CONCAT() ordered by a position', 'Repeat the expression.');
    const value = args.length === 1 ? this.operand(args[0]!) : this.concatenation(args);
    return this.joinedValues(value, this.text(separator), this.orderBy(orderBy));
  }

  #setTest(node: Syntax.Expression): string | undefined {
    const isSetTest = node.kind === 'call' && node.name === 'FIND_IN_SET' && node.args.length === 2;
    return isSetTest ? this.memberOfSet(node.args[0]!, node.args[1]!) : undefined;
  }
}

/** Functions that keep their name, each with exactly `count` arguments. */
export function sameNamed(names: string, count = 1): Record<string, FunctionText> {
  return Object.fromEntries(names.split(' ').map((name) => [name, renamed(name, count)]));
}

export function renamed(name: string, count = 1): FunctionText {
  return (...args) => (args.length === count ? `${name}(${args.join(', ')})` : undefined);
}
