import { ORACLE_LIST_LIMIT } from '../execute/placeholder-list.js';
import type * as Syntax from '../syntax/index.js';
import type { Node } from '../syntax/walk.js';
import type { TranslationContext } from './dialect.js';
import { resultNames, untypedDialect } from './untyped/dialect.js';
import { ORACLE_AGGREGATES, ORACLE_FUNCTIONS } from './untyped/functions.js';
import { OracleNames } from './untyped/oracle-names.js';
import { UntypedPrinter } from './untyped/statements.js';

const MONTHS = new Map(Object.entries({ MONTH: '', QUARTER: '3 * ', YEAR: '12 * ' }));
const COMMA: Syntax.Literal = { kind: 'literal', type: 'text', value: ',' };

/** Oracle 12.1 and later. */
export class OraclePrinter extends UntypedPrinter {
  protected readonly functions = ORACLE_FUNCTIONS;
  protected readonly aggregates = ORACLE_AGGREGATES;
  protected readonly aliasWord = ' ';
  protected readonly anyOrder = 'NULL';
  readonly #names: OracleNames;

  constructor(nodes: readonly Node[], context: TranslationContext) {
    super(context, context.bindings);
    this.#names = new OracleNames(nodes, context.mapping);
  }

  override name(name: string): string {
    return this.#names.quote(name);
  }

  override literal(node: Syntax.Literal): string {
    if (node.type === 'time') this.refuse('A TIME literal');
    return node.type === 'binary' ? `HEXTORAW('${node.value}')` : super.literal(node);
  }

  override query(node: Syntax.Query): string {
    const { limit, lock } = node;
    if (lock && (limit ?? lock.mode === 'SHARE'))
      this.refuse(limit ? 'A locking read with LIMIT' : 'LOCK IN SHARE MODE');
    const body = node.kind === 'select' ? this.select(withQualifiedStar(node)) : this.compound(node);
    return this.with(node.with) + body + this.orderOf(node) + (limit ? this.paging(limit) : '') + this.lock(lock);
  }

  override with(node: Syntax.With | undefined): string {
    if (!node?.recursive) return super.with(node);
    const tables = node.tables.map((table) => ({ ...table, columns: table.columns ?? resultNames(table.query) }));
    return super.with({ recursive: false, tables });
  }

  override compound(node: Syntax.Compound): string {
    const rest = node.rest.map((part) =>
      part.operator === 'EXCEPT' && !part.all ? { ...part, operator: 'MINUS' as 'EXCEPT' } : part,
    );
    return super.compound({ ...node, rest });
  }

  override ordering(node: Syntax.Ordering): string {
    return `${super.ordering(node)} NULLS ${node.descending ? 'LAST' : 'FIRST'}`;
  }

  override derived({ query, alias, columns }: Syntax.DerivedTable): string {
    return columns ? this.refuse("A derived table's column list") : `(${this.query(query)}) ${this.name(alias)}`;
  }

  override insert(node: Syntax.Insert): string {
    if (!node.rows || node.rows.length === 1) return super.insert(node);
    // Oracle has no VALUES of several rows, and INSERT ALL would give them all one generated id.
    const rows = node.rows.map((row) => {
      if (row.some(({ kind }) => kind === 'default')) this.refuse('DEFAULT in an INSERT of several rows');
      return `SELECT ${row.map((value, at) => `${this.expression(value)} "c${at}"`).join(', ')} FROM DUAL`;
    });
    return `INSERT INTO ${this.table(node.table)}${this.names(node.columns)} SELECT * FROM (${rows.join(' UNION ALL ')})`;
  }

  override update(node: Syntax.Update): string {
    return node.from.kind === 'table' ? super.update(node) : this.refuse('UPDATE of several tables', 'Use a subquery.');
  }

  override delete(node: Syntax.Delete): string {
    const target = this.targetOf(node);
    if (node.from.kind === 'table') return `DELETE FROM ${this.table(target)}${this.selection(node)}`;
    const rows = `SELECT ${this.name(target.alias ?? target.name)}.ROWID FROM ${this.tables(node.from)}${this.where(node.where)}`;
    return `DELETE FROM ${this.table({ ...target, alias: undefined })} WHERE ROWID IN (${rows})`;
  }

  override selection({ from, where, orderBy, limit }: Syntax.Update | Syntax.Delete): string {
    if (!limit?.count) return this.where(where);
    const rows = `SELECT ROWID "id$" FROM ${this.tables(from)}${this.where(where)}${this.orderBy(orderBy)}`;
    return ` WHERE ROWID IN (SELECT "id$" FROM (${rows}) WHERE ROWNUM <= ${this.count(limit.count)})`;
  }

  protected override from(node: Syntax.Select): string {
    return super.from(node) || ' FROM DUAL';
  }

  /** `||` takes NULL for the empty string, where CONCAT gives NULL. */
  protected concatenation(parts: readonly Syntax.Expression[]): string {
    const joined = parts.map((part) => this.operand(part)).join(' || ');
    const missing = parts
      .filter((part) => part.kind !== 'literal' || part.type === 'null')
      .map((part) => `${this.operand(part)} IS NULL`);
    return missing.length > 0 ? `CASE WHEN ${missing.join(' OR ')} THEN NULL ELSE ${joined} END` : `(${joined})`;
  }

  protected likeOperands(operand: string, pattern: string, caseSensitive: boolean): [string, string] {
    return caseSensitive ? [operand, pattern] : [`LOWER(${operand})`, `LOWER(${pattern})`];
  }

  protected memberOfSet(member: Syntax.Expression, set: Syntax.Expression): string {
    const enclosed = (node: Syntax.Expression) =>
      `LOWER(${[COMMA, node, COMMA].map((part) => this.operand(part)).join(' || ')})`;
    return `INSTR(${enclosed(set)}, ${enclosed(member)}) > 0`;
  }

  protected membership(operand: string, list: readonly Syntax.Expression[], negated: boolean): string {
    const isArray = (node: Syntax.Expression): node is Syntax.Parameter =>
      node.kind === 'parameter' && this.isList(node.index);
    const single = list.filter((node) => !isArray(node));
    const lists: string[] = [];
    for (let at = 0; at < single.length; at += ORACLE_LIST_LIMIT)
      lists.push(this.expressions(single.slice(at, at + ORACLE_LIST_LIMIT)));
    const [opening, joiner] = negated ? [`${operand} NOT IN (`, ' AND '] : [`${operand} IN (`, ' OR '];
    // An array's length is known only when it is bound, which then repeats this text after every thousand.
    const between = operand.includes('\0') ? undefined : `)${joiner}${opening}`;
    lists.push(...list.filter(isArray).map((node) => this.parameter(node, undefined, between)));
    const test = lists.map((members) => `${opening}${members})`).join(joiner);
    return lists.length > 1 || single.length === 0 ? `(${test})` : test;
  }

  protected formattedDate(date: string, pattern: string): string {
    return `TO_CHAR(CAST(${date} AS DATE), ${pattern}, 'NLS_DATE_LANGUAGE = American')`;
  }

  protected joinedValues(value: string, separator: string, order: string): string {
    return `LISTAGG(${value}, ${separator}) WITHIN GROUP (${order.trimStart() || 'ORDER BY NULL'})`;
  }

  protected dateShift(date: string, amount: string, unit: string): string | undefined {
    if (MONTHS.has(unit)) {
      // ADD_MONTHS takes the last day of a month to the last day of another, where MySQL keeps its number.
      const sum = `ADD_MONTHS(${date}, ${MONTHS.get(unit)!}${amount})`;
      return `(${sum} - GREATEST(EXTRACT(DAY FROM ${sum}) - EXTRACT(DAY FROM CAST(${date} AS DATE)), 0))`;
    }
    if (unit === 'WEEK') return `(${date} + NUMTODSINTERVAL(7 * ${amount}, 'DAY'))`;
    return /^(DAY|HOUR|MINUTE|SECOND)$/.test(unit) ? `(${date} + NUMTODSINTERVAL(${amount}, '${unit}'))` : undefined;
  }
}

export const oracle = untypedDialect((statement, context) => new OraclePrinter([statement], context));

/** Oracle takes a bare `*` only as the whole select list. */
function withQualifiedStar(node: Syntax.Select): Syntax.Select {
  const stars = (from: Syntax.TableExpression): Syntax.Star[] =>
    from.kind === 'join'
      ? [...stars(from.left), ...stars(from.right)]
      : [{ kind: 'star', table: from.kind === 'table' ? (from.alias ?? from.name) : from.alias }];
  const { from, items } = node;
  if (!from || items.length === 1) return node;
  return {
    ...node,
    items: items.flatMap((item) => (item.kind === 'star' && item.table === undefined ? stars(from) : [item])),
  };
}
