import type * as Syntax from '../syntax/index.js';
import { ExpressionPrinter } from './expression-printer.js';

const JOIN_WORDS = { INNER: 'JOIN', LEFT: 'LEFT JOIN', RIGHT: 'RIGHT JOIN', STRAIGHT: 'STRAIGHT_JOIN' };

/** Prints queries and writes in MySQL's syntax. Parsing its text gives the same tree again. */
export class Printer extends ExpressionPrinter {
  statement(node: Syntax.DataStatement): string {
    return node.kind === 'select' || node.kind === 'compound' ? this.query(node) : this[node.kind](node as never);
  }

  query(node: Syntax.Query): string {
    const head = this.with(node.with) + (node.kind === 'select' ? this.select(node) : this.compound(node));
    return head + this.orderBy(node.orderBy) + this.limit(node.limit) + this.lock(node.lock);
  }

  with(node: Syntax.With | undefined): string {
    if (!node) return '';
    const tables = node.tables.map(
      ({ name, columns, query }) => `${this.name(name)}${this.names(columns)} AS (${this.query(query)})`,
    );
    return `WITH ${node.recursive ? 'RECURSIVE ' : ''}${tables.join(', ')} `;
  }

  /** Without the clauses that `query` adds. */
  select(node: Syntax.Select): string {
    let sql = `SELECT ${node.distinct ? 'DISTINCT ' : ''}${node.modifiers ? `${node.modifiers.join(' ')} ` : ''}`;
    sql += this.items(node.items);
    if (node.from) sql += ` FROM ${this.tables(node.from)}`;
    else if (node.where ?? node.groupBy ?? node.having) sql += ' FROM DUAL';
    sql += this.where(node.where);
    if (node.groupBy) sql += ` GROUP BY ${node.groupBy.map((key) => this.ordering(key)).join(', ')}`;
    if (node.rollup) sql += ' WITH ROLLUP';
    if (node.having) sql += ` HAVING ${this.expression(node.having)}`;
    const windows = node.windows?.map(({ name, window }) => `${this.name(name)} AS ${this.window(window)}`);
    return windows ? `${sql} WINDOW ${windows.join(', ')}` : sql;
  }

  compound({ first, rest }: Syntax.Compound): string {
    let sql = this.setOperand(first);
    for (const { operator, all, query } of rest) sql += ` ${operator}${all ? ' ALL' : ''} ${this.setOperand(query)}`;
    return sql;
  }

  setOperand(node: Syntax.Query): string {
    const bare = node.kind === 'select' && !node.with && !node.orderBy && !node.limit && !node.lock;
    return bare ? this.query(node) : `(${this.query(node)})`;
  }

  items(items: readonly (Syntax.SelectItem | Syntax.Star)[]): string {
    return items.map((item) => (item.kind === 'star' ? this.star(item) : this.item(item))).join(', ');
  }

  star({ table }: Syntax.Star): string {
    return table === undefined ? '*' : `${this.name(table)}.*`;
  }

  /** Aliased wherever the engine would otherwise call the column something else. */
  item({ expression, name, aliased }: Syntax.SelectItem): string {
    const sql = this.expression(expression);
    const keepsName = expression.kind === 'column' ? expression.name === name : sql === name;
    return !aliased && keepsName ? sql : `${sql} AS ${this.name(name)}`;
  }

  where(condition: Syntax.Expression | undefined): string {
    return condition ? ` WHERE ${this.expression(condition)}` : '';
  }

  lock(lock: Syntax.Lock | undefined): string {
    if (!lock) return '';
    return (lock.mode === 'UPDATE' ? ' FOR UPDATE' : ' LOCK IN SHARE MODE') + (lock.wait ? ` ${lock.wait}` : '');
  }

  names(names: readonly string[] | undefined): string {
    return names ? ` (${names.map((name) => this.name(name)).join(', ')})` : '';
  }

  tables(node: Syntax.TableExpression): string {
    return this[node.kind](node as never);
  }

  table({ database, name, alias, hints }: Syntax.TableReference): string {
    let sql = (database === undefined ? '' : `${this.name(database)}.`) + this.name(name);
    if (alias !== undefined) sql += ` AS ${this.name(alias)}`;
    for (const { action, indexes } of hints ?? []) sql += ` ${action}${this.names(indexes)}`;
    return sql;
  }

  derived({ query, alias, columns }: Syntax.DerivedTable): string {
    return `(${this.query(query)}) AS ${this.name(alias)}${this.names(columns)}`;
  }

  join({ type, natural, left, right, on, using }: Syntax.Join): string {
    const joined = right.kind === 'join' ? `(${this.tables(right)})` : this.tables(right);
    const condition = on ? ` ON ${this.expression(on)}` : using ? ` USING${this.names(using)}` : '';
    return `${this.tables(left)} ${natural ? 'NATURAL ' : ''}${JOIN_WORDS[type]} ${joined}${condition}`;
  }

  insert(node: Syntax.Insert): string {
    let sql = `${node.replace ? 'REPLACE' : 'INSERT'}${node.ignore ? ' IGNORE' : ''} INTO ${this.table(node.table)}`;
    sql += `${this.names(node.columns)} `;
    sql += node.query
      ? this.query(node.query)
      : `VALUES ${node.rows!.map((row) => `(${this.expressions(row)})`).join(', ')}`;
    if (node.onDuplicate) sql += ` ON DUPLICATE KEY UPDATE ${this.assignments(node.onDuplicate)}`;
    return sql + this.returning(node.returning);
  }

  update(node: Syntax.Update): string {
    const head = `${this.with(node.with)}UPDATE${node.ignore ? ' IGNORE' : ''} ${this.tables(node.from)}`;
    return `${head} SET ${this.assignments(node.assignments)}${this.selection(node)}`;
  }

  delete(node: Syntax.Delete): string {
    const targets = node.targets ? ` ${node.targets.map((target) => this.name(target)).join(', ')}` : '';
    const head = `${this.with(node.with)}DELETE${node.ignore ? ' IGNORE' : ''}${targets} FROM ${this.tables(node.from)}`;
    return head + this.selection(node) + this.returning(node.returning);
  }

  assignments(assignments: readonly Syntax.Assignment[]): string {
    return assignments.map(({ column, value }) => `${this.column(column)} = ${this.expression(value)}`).join(', ');
  }

  selection({ where, orderBy, limit }: Syntax.Update | Syntax.Delete): string {
    return this.where(where) + this.orderBy(orderBy) + this.limit(limit);
  }

  returning(items: Syntax.Insert['returning']): string {
    return items ? ` RETURNING ${this.items(items)}` : '';
  }
}
