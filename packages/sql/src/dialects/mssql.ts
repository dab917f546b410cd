import { quoteName, shortened } from '../ddl/plan/names.js';
import type * as Syntax from '../syntax/index.js';
import { untypedDialect } from './untyped/dialect.js';
import { MSSQL_AGGREGATES, MSSQL_FUNCTIONS } from './untyped/functions.js';
import { UntypedPrinter } from './untyped/statements.js';

const LONGEST_NAME = 128;
const MOST_ROWS = 1000;

/** SQL Server 2017 and later, with QUOTED_IDENTIFIER on and a collation that ignores case. */
export class MssqlPrinter extends UntypedPrinter {
  protected readonly functions = MSSQL_FUNCTIONS;
  protected readonly aggregates = MSSQL_AGGREGATES;
  protected readonly aliasWord = ' AS ';
  protected readonly anyOrder = '(SELECT NULL)';
  #tableHint = '';

  override name(name: string): string {
    return quoteName(name.length > LONGEST_NAME ? shortened(name, LONGEST_NAME) : name);
  }

  /** Without N, text outside the server's code page would be lost. A backslash before a line break would be too. */
  override text(value: string): string {
    return (/\P{ASCII}/u.test(value) ? 'N' : '') + super.text(value).replace(/\\(\r?\n)/g, '\\\\$1$1');
  }

  override literal(node: Syntax.Literal): string {
    if (node.type === 'binary') return `0x${node.value}`;
    if (!/date|time/.test(node.type)) return super.literal(node);
    return `CAST(${this.text(node.value)} AS ${node.type === 'datetime' ? 'DATETIME2' : node.type.toUpperCase()})`;
  }

  override query(node: Syntax.Query): string {
    const { limit, lock } = node;
    if (node.with && node !== this.outermost) this.refuse('WITH inside another statement', 'Move it to the front.');
    const head = this.with(node.with && { ...node.with, recursive: false });
    const order = this.orderOf(node);
    const top = node.kind === 'select' && limit?.count && !limit.offset ? `TOP (${this.count(limit.count)}) ` : '';
    const outerHint = this.#tableHint;
    this.#tableHint = lock ? ` WITH (${lockHints(lock)})` : '';
    const body = node.kind === 'select' ? this.select(node, top) : this.compound(node);
    this.#tableHint = outerHint;
    if (!limit || top) return head + body + order;
    // OFFSET is part of ORDER BY, and under DISTINCT or UNION that may name result columns only.
    return (
      head +
      body +
      (order || ` ORDER BY ${node.kind === 'compound' || node.distinct ? '1' : this.anyOrder}`) +
      this.paging(limit)
    );
  }

  /** An operand with an order of its own must be a derived table. */
  override setOperand(node: Syntax.Query): string {
    return node.limit ? `SELECT * FROM (${this.query(node)}) AS "part"` : super.setOperand(node);
  }

  override table(node: Syntax.TableReference): string {
    return super.table(node) + this.#tableHint;
  }

  override insert(node: Syntax.Insert): string {
    if (!node.rows || node.rows.length <= MOST_ROWS) return super.insert(node);
    if (node.rows.some((row) => row.some(({ kind }) => kind === 'default')))
      this.refuse(`DEFAULT in an INSERT of over ${MOST_ROWS} rows`);
    const rows = node.rows.map((row) => `(${this.expressions(row)})`).join(', ');
    const names = this.names(node.rows[0]!.map((_, at) => `c${at}`));
    return `INSERT INTO ${this.table(node.table)}${this.names(node.columns)} SELECT * FROM (VALUES ${rows}) AS "rows"${names}`;
  }

  override update(node: Syntax.Update): string {
    const { alias, name } = this.targetOf(node);
    const changes = this.assignments(node.assignments);
    if (alias === undefined && node.from.kind === 'table' && !node.limit)
      return `UPDATE ${this.tables(node.from)} SET ${changes}${this.where(node.where)}`;
    return `UPDATE ${this.name(alias ?? name)} SET ${changes} FROM ${this.#changedRows(node, alias ?? name)}`;
  }

  override delete(node: Syntax.Delete): string {
    const { alias, name } = this.targetOf(node);
    const isPlain = alias === undefined && node.from.kind === 'table' && !node.limit;
    return `DELETE ${isPlain ? '' : `${this.name(alias ?? name)} `}FROM ${this.#changedRows(node, alias ?? name)}`;
  }

  /** A derived table over one table can be written to. */
  #changedRows({ from, where, orderBy, limit }: Syntax.Update | Syntax.Delete, name: string): string {
    const rows = this.tables(from) + this.where(where);
    if (!limit?.count) return rows;
    return `(SELECT TOP (${this.count(limit.count)}) * FROM ${rows}${this.orderBy(orderBy)}) AS ${this.name(name)}`;
  }

  /** `+` gives NULL for NULL, as CONCAT does in MySQL, but would add numbers. */
  protected concatenation(parts: readonly Syntax.Expression[]): string {
    const asText = (part: Syntax.Expression) =>
      part.kind === 'literal' && part.type === 'text'
        ? this.operand(part)
        : `CAST(${this.expression(part)} AS NVARCHAR(MAX))`;
    return `(${parts.map(asText).join(' + ')})`;
  }

  protected likeOperands(operand: string, pattern: string, caseSensitive: boolean): [string, string] {
    // `[` would open a character class.
    const plain = /^N?'[^[]*'$/.test(pattern) ? pattern : `REPLACE(${pattern}, '[', '[[]')`;
    return [operand, caseSensitive ? `${plain} COLLATE Latin1_General_BIN2` : plain];
  }

  protected memberOfSet(member: Syntax.Expression, set: Syntax.Expression): string {
    const comma: Syntax.Literal = { kind: 'literal', type: 'text', value: ',' };
    return `CHARINDEX(${this.concatenation([comma, member, comma])}, ${this.concatenation([comma, set, comma])}) > 0`;
  }

  protected membership(operand: string, list: readonly Syntax.Expression[], negated: boolean): string {
    return `${operand} ${negated ? 'NOT IN' : 'IN'} (${this.expressions(list)})`;
  }

  protected formattedDate(date: string, pattern: string): string {
    return `FORMAT(CAST(${date} AS DATETIME2), ${pattern}, 'en-US')`;
  }

  protected joinedValues(value: string, separator: string, order: string): string {
    const within = order && ` WITHIN GROUP (${order.trimStart()})`;
    return `STRING_AGG(CAST(${value} AS NVARCHAR(MAX)), ${separator})${within}`;
  }

  protected dateShift(date: string, amount: string, unit: string): string | undefined {
    return unit.includes('_') ? undefined : `DATEADD(${unit.toLowerCase()}, ${amount}, ${date})`;
  }
}

export const mssql = untypedDialect((_, context) => new MssqlPrinter(context, context.bindings));

function lockHints({ mode, wait }: Syntax.Lock): string {
  return `${mode === 'UPDATE' ? 'UPDLOCK' : 'REPEATABLEREAD'}, ROWLOCK${wait ? `, ${wait === 'NOWAIT' ? wait : 'READPAST'}` : ''}`;
}
