import { sameName } from '../../mapping/names.js';
import type * as Syntax from '../../syntax/index.js';
import { contains, isQuery, isWindowed, mapChildren, type Node, tablesIn } from '../../syntax/walk.js';
import { UntypedExpressionPrinter } from './expressions.js';

/** Queries and writes in standard SQL, as far as Oracle and SQL Server share it. */
export abstract class UntypedPrinter extends UntypedExpressionPrinter {
  /** The top-level statement. Only its ORDER BY has an effect without a LIMIT. */
  protected outermost: Syntax.DataStatement | undefined;
  /** The text between a table and its alias. */
  protected abstract readonly aliasWord: string;

  override statement(node: Syntax.DataStatement): string {
    this.outermost = node;
    if (!isQuery(node)) this.#checkWrite(node);
    return super.statement(node);
  }

  override where(condition: Syntax.Expression | undefined): string {
    return condition ? ` WHERE ${this.condition(condition)}` : '';
  }

  override select(node: Syntax.Select, top = ''): string {
    if (node.modifiers?.includes('SQL_CALC_FOUND_ROWS'))
      this.refuse('SQL_CALC_FOUND_ROWS', 'Count with a second query.');
    if (node.having && !node.groupBy && !contains(node, ({ kind }) => kind === 'aggregate')) {
      const having = withoutAliases(node.having, node);
      if (contains(having, isWindowed)) this.refuse('HAVING on a window function', 'Use a derived table.');
      const where: Syntax.Expression = node.where
        ? { kind: 'logical', operator: 'AND', operands: [node.where, having] }
        : having;
      return this.select({ ...node, where, having: undefined }, top);
    }
    const keys = node.groupBy?.map(({ expression }) => this.expression(groupingKey(expression, node))).join(', ');
    let sql = `SELECT ${node.distinct ? 'DISTINCT ' : ''}${top}${this.items(node.items)}${this.from(node)}${this.where(node.where)}`;
    if (keys) sql += ` GROUP BY ${node.rollup ? `ROLLUP (${keys})` : keys}`;
    if (!node.having) return sql;
    return `${sql} HAVING ${this.condition(withoutAliases(node.having, node))}`;
  }

  protected from(node: Syntax.Select): string {
    return node.from ? ` FROM ${this.tables(node.from)}` : '';
  }

  /** These engines know an alias in ORDER BY only when it stands alone. */
  protected orderOf(node: Syntax.Query): string {
    if (!node.limit && node !== this.outermost) return '';
    if (node.kind === 'compound') return this.orderBy(node.orderBy);
    const grouped = node.rollup
      ? undefined
      : node.groupBy?.map((key) => ({ ...key, expression: groupingKey(key.expression, node) }));
    const keys =
      node.orderBy?.filter(({ expression }) => expression.kind !== 'literal' || expression.type === 'integer') ??
      (node.distinct ? [] : grouped);
    const plain = keys?.map((key) =>
      key.expression.kind === 'column' ? key : { ...key, expression: withoutAliases(key.expression, node) },
    );
    return this.orderBy(plain?.length ? plain : undefined);
  }

  protected count(node: Syntax.Literal | Syntax.Parameter): string {
    return node.kind === 'literal' ? node.value : this.parameter(node, 'count');
  }

  protected paging({ count, offset }: Syntax.Limit): string {
    // MySQL's way to say "all the rest" is a count beyond these engines' integers.
    const fetches = count && (count.kind === 'parameter' || count.value.length < 19);
    return ` OFFSET ${offset ? this.count(offset) : 0} ROWS${fetches ? ` FETCH NEXT ${this.count(count)} ROWS ONLY` : ''}`;
  }

  override compound(node: Syntax.Compound): string {
    const bag = node.rest.find(({ operator, all }) => all && operator !== 'UNION');
    return bag ? this.refuse(`${bag.operator} ALL`) : super.compound(node);
  }

  override item({ expression, name, aliased }: Syntax.SelectItem): string {
    const sql = this.expression(expression);
    return !aliased && expression.kind === 'column' && expression.name === name ? sql : `${sql} AS ${this.name(name)}`;
  }

  override table(node: Syntax.TableReference): string {
    const table = super.table({ ...node, alias: undefined, hints: undefined });
    return node.alias === undefined ? table : table + this.aliasWord + this.name(node.alias);
  }

  override join({ type, natural, left, right, on, using }: Syntax.Join): string {
    if (natural || using) this.refuse(natural ? 'NATURAL JOIN' : 'JOIN … USING', 'Write its condition with ON.');
    const joined = right.kind === 'join' ? `(${this.tables(right)})` : this.tables(right);
    if (!on) return `${this.tables(left)} CROSS JOIN ${joined}`;
    return `${this.tables(left)} ${type === 'LEFT' || type === 'RIGHT' ? `${type} ` : ''}JOIN ${joined} ON ${this.condition(on)}`;
  }

  /** The one table that a write changes. */
  protected targetOf(node: Syntax.Update | Syntax.Delete): Syntax.TableReference {
    if (node.from.kind === 'table') return node.from;
    const names = node.kind === 'delete' ? (node.targets ?? []) : node.assignments.map(({ column }) => column.table);
    const isTarget = ({ alias, name }: Syntax.TableReference) =>
      names.every((given) => given !== undefined && sameName(given, alias ?? name));
    const target = tablesIn(node.from).find(isTarget);
    if (target && !node.limit) return target;
    return this.refuse(`${node.kind.toUpperCase()} of several tables`, 'Change one table, and qualify its columns.');
  }

  #checkWrite(node: Syntax.Write): void {
    const verb = node.kind.toUpperCase();
    if (node.ignore) this.refuse(`${verb} IGNORE`);
    if (node.kind !== 'update' && node.returning) this.refuse('RETURNING');
    if (node.kind === 'insert') {
      if (node.replace || node.onDuplicate) this.refuse(node.replace ? 'REPLACE' : 'ON DUPLICATE KEY UPDATE');
      if (node.rows?.[0]!.length === 0) this.refuse('INSERT without values');
      return;
    }
    if (node.with) this.refuse(`${verb} with WITH`, 'Use a subquery.');
    const assigned: string[] = [];
    for (const { column, value } of node.kind === 'update' ? node.assignments : []) {
      const reads = (part: Node) => part.kind === 'column' && assigned.some((name) => sameName(name, part.name));
      if (contains(value, reads))
        this.refuse('An assignment that reads a column assigned before it', 'Repeat the expression.');
      assigned.push(column.name);
    }
  }
}

function groupingKey(key: Syntax.Expression, select: Syntax.Select): Syntax.Expression {
  const item = key.kind === 'literal' && key.type === 'integer' ? select.items[Number(key.value) - 1] : undefined;
  return item?.kind === 'item' ? item.expression : withoutAliases(key, select);
}

/** Replaces each alias by its expression. Inside that expression, the same name means the table's column. */
function withoutAliases(expression: Syntax.Expression, { items }: Syntax.Select): Syntax.Expression {
  const change = (node: Node): Node => {
    if (isQuery(node) || node.kind === 'aggregate') return node;
    if (node.kind !== 'column' || node.table !== undefined) return mapChildren(node, change);
    const item = items.find(
      (item): item is Syntax.SelectItem => item.kind === 'item' && item.aliased && sameName(item.name, node.name),
    );
    const isColumn = (part: Node) => part.kind === 'column' && sameName(part.name, node.name);
    const aggregates = item && contains(item.expression, ({ kind }) => kind === 'aggregate');
    return item && (aggregates || !contains(item.expression, isColumn)) ? item.expression : node;
  };
  return change(expression) as Syntax.Expression;
}
