import type { Bindings } from '../compile/bindings.js';
import { escapeCharacters } from '../fragments/escape.js';
import { COMPARISON, NOT, PRECEDENCE, PREDICATE, UNARY } from '../parse/precedence.js';
import type * as Syntax from '../syntax/index.js';

const ATOM = 20;

/** Prints expressions in MySQL's syntax. Another dialect overrides the methods for what it writes differently. */
export abstract class ExpressionPrinter {
  /** Without `bindings`, parameters are printed as they were written. */
  constructor(protected readonly bindings?: Bindings) {}

  abstract query(node: Syntax.Query): string;

  name(name: string): string {
    return '`' + (name.includes('`') ? name.replaceAll('`', '``') : name) + '`';
  }

  text(value: string): string {
    return `'${escapeCharacters(value, /[\\'\0]/g, (found) => (found === '\0' ? '\\0' : found + found))}'`;
  }

  expression(node: Syntax.Expression): string {
    return this[node.kind](node as never);
  }

  expressions(nodes: readonly Syntax.Expression[]): string {
    return nodes.map((node) => this.expression(node)).join(', ');
  }

  /** In parentheses, unless it binds at least as tightly as `least`. */
  operand(node: Syntax.Expression, least = PREDICATE + 1): string {
    return precedenceOf(node) < least ? `(${this.expression(node)})` : this.expression(node);
  }

  literal({ type, value }: Syntax.Literal): string {
    if (type === 'null') return 'NULL';
    if (type === 'text') return this.text(value);
    if (type === 'binary') return value === '' ? "X''" : `0x${value}`;
    if (type === 'integer' || type === 'decimal' || type === 'double') return value;
    return `${type === 'datetime' ? 'TIMESTAMP' : type.toUpperCase()} ${this.text(value)}`;
  }

  parameter({ index, name }: Syntax.Parameter, as?: string): string {
    return this.bindings?.marker({ parameter: index, as }) ?? (name === undefined ? '?' : `:${name}`);
  }

  column({ database, table, name }: Syntax.ColumnReference): string {
    if (table === undefined) return this.name(name);
    return `${database === undefined ? '' : this.name(database) + '.'}${this.name(table)}.${this.name(name)}`;
  }

  variable({ name, value }: Syntax.Variable): string {
    return value ? `(${name} := ${this.expression(value)})` : name;
  }

  keyword({ word }: Syntax.Keyword): string {
    return word;
  }

  default({ column }: Syntax.DefaultValue): string {
    return column ? `DEFAULT(${this.column(column)})` : 'DEFAULT';
  }

  inserted({ column }: Syntax.InsertedValue): string {
    return `VALUES(${this.name(column)})`;
  }

  unary({ operator, operand }: Syntax.Unary): string {
    return operator === 'NOT' ? `NOT ${this.operand(operand)}` : operator + this.operand(operand, UNARY + 1);
  }

  binary({ operator, left, right }: Syntax.Binary): string {
    const level = PRECEDENCE.get(operator)!;
    return `${this.operand(left, level)} ${operator} ${this.operand(right, level + 1)}`;
  }

  comparison({ operator, left, right }: Syntax.Comparison): string {
    return `${this.operand(left)} ${operator} ${this.operand(right)}`;
  }

  logical({ operator, operands }: Syntax.Logical): string {
    return operands.map((operand) => this.operand(operand, NOT)).join(` ${operator} `);
  }

  is({ operand, negated, test }: Syntax.Is): string {
    return `${this.operand(operand)} IS ${not(negated)}${test}`;
  }

  between({ operand, negated, low, high }: Syntax.Between): string {
    return `${this.operand(operand)} ${not(negated)}BETWEEN ${this.operand(low)} AND ${this.operand(high)}`;
  }

  in({ operand, negated, list }: Syntax.InList): string {
    return `${this.operand(operand)} ${not(negated)}IN (${this.expressions(list)})`;
  }

  quantified({ operand, operator, quantifier, query }: Syntax.Quantified): string {
    const test = `${operator} ${quantifier}`;
    return `${this.operand(operand)} ${test === '= ANY' ? 'IN' : test === '<> ALL' ? 'NOT IN' : test} (${this.query(query)})`;
  }

  like({ operand, negated, pattern, escape }: Syntax.Like): string {
    const ending = escape ? ` ESCAPE ${this.operand(escape)}` : '';
    return `${this.operand(operand)} ${not(negated)}LIKE ${this.operand(pattern)}${ending}`;
  }

  exists({ query }: Syntax.Exists): string {
    return `EXISTS (${this.query(query)})`;
  }

  subquery({ query }: Syntax.Subquery): string {
    return `(${this.query(query)})`;
  }

  row({ items }: Syntax.Row): string {
    return `${items.length === 1 ? 'ROW' : ''}(${this.expressions(items)})`;
  }

  case({ operand, branches, otherwise }: Syntax.Case): string {
    let sql = operand ? `CASE ${this.expression(operand)}` : 'CASE';
    for (const { when, result } of branches) sql += ` WHEN ${this.expression(when)} THEN ${this.expression(result)}`;
    return `${sql}${otherwise ? ` ELSE ${this.expression(otherwise)}` : ''} END`;
  }

  cast({ operand, target, length, scale, charset }: Syntax.Cast): string {
    if (charset && length === undefined) return `CONVERT(${this.expression(operand)} USING ${charset})`;
    const size = length === undefined ? '' : scale === undefined ? `(${length})` : `(${length}, ${scale})`;
    return `CAST(${this.expression(operand)} AS ${target}${size}${charset ? ` CHARACTER SET ${charset}` : ''})`;
  }

  collate({ operand, collation }: Syntax.Collate): string {
    return `${this.operand(operand, ATOM)} COLLATE ${collation}`;
  }

  interval({ value, unit }: Syntax.Interval): string {
    return `INTERVAL ${this.operand(value, ATOM)} ${unit}`;
  }

  call({ name, args, over }: Syntax.Call): string {
    if (name === 'REGEXP') return `(${this.operand(args[0]!)} REGEXP ${this.operand(args[1]!)})`;
    if (args[0]?.kind === 'keyword' && (name === 'EXTRACT' || name === 'TRIM')) {
      const words = args.map((argument) => this.operand(argument));
      return `${name}(${words.slice(0, -1).join(' ')} FROM ${words.at(-1)!})`;
    }
    return `${name}(${this.expressions(args)})${over ? this.over(over) : ''}`;
  }

  aggregate({ name, distinct, args, orderBy, separator, limit, over }: Syntax.Aggregate): string {
    let inner = (distinct ? 'DISTINCT ' : '') + (this.expressions(args) || '*') + this.orderBy(orderBy);
    if (separator !== undefined) inner += ` SEPARATOR ${this.text(separator)}`;
    return `${name}(${inner}${this.limit(limit)})${over ? this.over(over) : ''}`;
  }

  match({ columns, against, modifier }: Syntax.Match): string {
    return `MATCH (${this.expressions(columns)}) AGAINST (${this.operand(against)}${modifier ? ` ${modifier}` : ''})`;
  }

  over(window: Syntax.Window): string {
    const { base, partitionBy, orderBy, frame } = window;
    return ` OVER ${base !== undefined && !partitionBy && !orderBy && !frame ? this.name(base) : this.window(window)}`;
  }

  window({ base, partitionBy, orderBy, frame }: Syntax.Window): string {
    let sql = base === undefined ? '' : this.name(base);
    if (partitionBy) sql += ` PARTITION BY ${this.expressions(partitionBy)}`;
    sql += this.orderBy(orderBy);
    if (frame) sql += ` ${frame.unit} BETWEEN ${this.frameBound(frame.start)} AND ${this.frameBound(frame.end)}`;
    return `(${sql.trimStart()})`;
  }

  frameBound({ side, distance }: Syntax.FrameBound): string {
    return side === 'CURRENT ROW' ? side : `${distance ? this.operand(distance) : 'UNBOUNDED'} ${side}`;
  }

  /** Clauses start with a space, and are empty when absent. */
  orderBy(orderings: readonly Syntax.Ordering[] | undefined): string {
    return orderings ? ` ORDER BY ${orderings.map((ordering) => this.ordering(ordering)).join(', ')}` : '';
  }

  ordering({ expression, descending }: Syntax.Ordering): string {
    return this.expression(expression) + (descending ? ' DESC' : '');
  }

  limit(limit: Syntax.Limit | undefined): string {
    if (!limit) return '';
    const { count, offset } = limit;
    const print = (node: Syntax.Literal | Syntax.Parameter): string =>
      node.kind === 'literal' ? node.value : this.parameter(node, 'count');
    if (!count) return ` OFFSET ${print(offset!)} ROWS`;
    if (offset?.kind === 'parameter' && count.kind === 'parameter' && offset.index > count.index) {
      return ` LIMIT ${print(count)} OFFSET ${print(offset)}`;
    }
    return ` LIMIT ${offset ? `${print(offset)}, ` : ''}${print(count)}`;
  }
}

function not(negated: boolean): string {
  return negated ? 'NOT ' : '';
}

function precedenceOf(node: Syntax.Expression): number {
  switch (node.kind) {
    case 'logical':
    case 'binary':
      return PRECEDENCE.get(node.operator)!;
    case 'unary':
      return node.operator === 'NOT' ? NOT : UNARY;
    case 'comparison':
    case 'is':
    case 'quantified':
    case 'between':
    case 'in':
    case 'like':
      return COMPARISON;
    default:
      return ATOM;
  }
}
