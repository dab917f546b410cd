import { ENGINE_COLLATION } from '../../collation/collations.js';
import { quoteName } from '../../fragments/quote-name.js';
import { firstSelect, type Source } from '../../scopes/scope.js';
import type { Expression, TableExpression } from '../../syntax/index.js';
import { columnSql } from '../expressions/column.js';
import { filterCondition } from '../expressions/condition.js';
import { chain } from '../expressions/logic.js';
import { rewritePair } from '../expressions/operands.js';
import type { Rewriter } from '../rewriter.js';
import { align } from '../values/align.js';
import { keysOn } from '../values/keys.js';
import { optionalSide, sourcesIn, sourcesRead, type Term, termsOf } from './join-terms.js';

// SQLite builds an index for a join by itself, but only on a plain column. Text is compared by a computed key, so every
// pair of rows would be tested. A table that is joined on such a key is therefore read through a subquery that has the key
// as a column.

/** What the subquery around a table adds to it. */
export interface JoinKeys {
  readonly columns: string[];
  /** The conditions on this table alone, repeated inside, where its indexes can serve them. */
  readonly filter: string;
}

/** An equality, seen from the side that reads one table only. */
interface Link {
  readonly term: Term;
  readonly own: Expression;
  readonly other: Expression;
  readonly source: Source;
  readonly from: readonly Source[];
}

/** Decides which tables need such a subquery, and puts the comparisons that read its keys in `rewriter.joinsByKey`. */
export function computeJoinKeys(rewriter: Rewriter, from: TableExpression, where?: Expression): Map<Source, JoinKeys> {
  const keyed = new Map<Source, JoinKeys>();
  const sources = sourcesIn(rewriter, from);
  if (sources.some(({ columns }) => !columns)) return keyed;
  const terms = termsOf(rewriter, from, where);
  for (const { node } of terms) rewriter.joinsByKey.delete(node);
  const links = terms.flatMap((term) => linksOf(rewriter, term, sources));
  const indexed = links.filter((link) => hasIndex(rewriter, link));
  // An outer query's tables come first.
  const position = (source: Source) => sources.indexOf(source);
  const isServed = ({ source, from }: Link) =>
    indexed.some((link) => link.source === source && link.from.every((other) => from.includes(other)));
  const isReached = ({ source }: Link) =>
    indexed.some((link) => link.source === source && link.from.every((other) => position(other) < position(source)));
  for (const term of terms) {
    const sides = links.filter((link) => link.term === term).sort((a, b) => position(b.source) - position(a.source));
    if (sides.some(isServed) || !sides.some(({ own }) => rewriter.types.of(own).kind === 'text')) continue;
    const free = sides.filter((link) => !isReached(link) && !isRecursive(rewriter, link.source));
    const link = free.find(({ source }) => !keyed.has(source)) ?? free[0];
    if (link) addKey(rewriter, link, terms, keyed);
  }
  return keyed;
}

function linksOf(rewriter: Rewriter, term: Term, sources: readonly Source[]): Link[] {
  const { node } = term;
  if (node.kind !== 'comparison' || node.operator !== '=') return [];
  if ([node.left, node.right].some(({ kind }) => kind === 'row' || kind === 'literal' || kind === 'parameter'))
    return [];
  const searched = optionalSide(rewriter, term) ?? sources;
  return [[node.left, node.right] as const, [node.right, node.left] as const].flatMap(([own, other]) => {
    const [[source, second], from] = [sourcesRead(rewriter, own), sourcesRead(rewriter, other)];
    const isLink = source && !second && searched.includes(source) && from.length > 0 && !from.includes(source);
    return isLink ? { term, own, other, source, from } : [];
  });
}

function hasIndex(rewriter: Rewriter, { own, other }: Link): boolean {
  const resolved = own.kind === 'column' ? rewriter.scopes.columns.get(own) : undefined;
  if (!resolved) return false;
  const keys = keysOn(resolved).filter((key) => key.columns[0] === resolved.column.name);
  const [type, otherType] = [rewriter.types.of(own), rewriter.types.of(other)];
  if (type.kind !== 'text' || type.caseSensitive || type.collation === ENGINE_COLLATION) return keys.length > 0;
  const keepsCollation =
    otherType.kind === 'text' && !otherType.caseSensitive && (otherType.collation ?? type.collation) === type.collation;
  return keepsCollation && keys.some((key) => key.folded);
}

/** A recursive CTE may not read itself in a subquery. */
function isRecursive({ scopes }: Rewriter, { query }: Source): boolean {
  return [...scopes.recursive].some((recursive) => firstSelect(recursive) === query);
}

function addKey(rewriter: Rewriter, link: Link, terms: readonly Term[], keyed: Map<Source, JoinKeys>): void {
  const { source, own, other, term } = link;
  const [key, sought] = align(rewriter, '=', ...rewritePair(rewriter, own, other));
  if (own.kind === 'column' && key === columnSql(rewriter, rewriter.scopes.columns.get(own)!)) return;
  if (!keyed.has(source)) keyed.set(source, { columns: [], filter: filterOf(rewriter, source, terms) });
  const { columns } = keyed.get(source)!;
  const name = `"_joinKey${columns.length}"`;
  columns.push(`${key} AS ${name}`);
  rewriter.joinsByKey.set(term.node, `${quoteName(source.name)}.${name} = ${sought}`);
}

function filterOf(rewriter: Rewriter, source: Source, terms: readonly Term[]): string {
  const own = terms.filter((term) => {
    const [read, second] = sourcesRead(rewriter, term.node);
    const optional = optionalSide(rewriter, term);
    return (
      read === source && !second && (optional ? optional.length === 1 && optional[0] === source : !source.optional)
    );
  });
  return own.length > 0
    ? ` WHERE ${chain(
        own.map(({ node }) => filterCondition(rewriter, node)),
        'AND',
      )}`
    : '';
}
