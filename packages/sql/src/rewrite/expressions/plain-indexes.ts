import { conversion } from '../../coercion/conversions.js';
import { fixedPrefix } from '../../coercion/like-pattern.js';
import { GENERAL } from '../../collation/collations.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { ResolvedColumn } from '../../scopes/scope.js';
import type { Expression } from '../../syntax/index.js';
import { TEXT } from '../../types/value-type.js';
import { tableName } from '../queries/table-name.js';
import type { Rewriter } from '../rewriter.js';
import { keysOn } from '../values/keys.js';
import { apply, originOf, parameter, type Value } from '../values/value.js';
import { columnSql, isForeignType } from './column.js';

// An index that someone else made holds plain text, so it cannot serve MySQL's comparison. For two kinds of column it can
// still narrow the rows down to a few, on which that comparison is then made.

/** SQLite's functions take a limited number of arguments. */
const MAX_LISTED = 100;

interface Search {
  readonly operand: Expression;
  readonly others: readonly Expression[];
  readonly isEquality: boolean;
}

/**
 * A condition that such an index serves, and that is true wherever `node` is. Where there is none, the index is recorded
 * as unused.
 */
export function indexLookup(rewriter: Rewriter, node: Expression): string | undefined {
  for (const { operand, others, isEquality } of searchesOf(node)) {
    const resolved = operand.kind === 'column' ? rewriter.scopes.columns.get(operand) : undefined;
    if (!resolved || !hasOnlyPlainIndexes(resolved)) continue;
    if (!others.every((other) => other.kind !== 'collate' && rewriter.types.of(other).kind === 'text')) continue;
    const areConstants =
      others.length <= MAX_LISTED && others.every(({ kind }) => kind === 'literal' || kind === 'parameter');
    const sought = isEquality && areConstants ? others.map((other) => constantOf(rewriter, other)) : undefined;
    if (resolved.column.column!.type.members) return sought && enumLookup(rewriter, resolved, sought);
    const lookup = sought && caselessLookup(rewriter, resolved, sought);
    if (lookup) return lookup;
    rewriter.unusedIndexes.add(`${resolved.source.realName}.${resolved.column.name}`);
  }
  return undefined;
}

function searchesOf(node: Expression): Search[] {
  if (node.kind === 'comparison' && node.operator !== '<>') {
    const isEquality = node.operator === '=';
    return [
      { operand: node.left, others: [node.right], isEquality },
      { operand: node.right, others: [node.left], isEquality },
    ];
  }
  if ('negated' in node && node.negated) return [];
  if (node.kind === 'in') return [{ operand: node.operand, others: node.list, isEquality: true }];
  if (node.kind === 'between') return [{ operand: node.operand, others: [node.low, node.high], isEquality: false }];
  const hasPrefix = node.kind === 'like' && node.pattern.kind === 'literal' && fixedPrefix(node.pattern.value) !== '';
  return hasPrefix ? [{ operand: node.operand, others: [node.pattern], isEquality: false }] : [];
}

function hasOnlyPlainIndexes(resolved: ResolvedColumn): boolean {
  const { type, nativeType } = resolved.column.column ?? {};
  if (type?.kind !== 'text' || type.caseSensitive || type.collation || nativeType === 'uuid') return false;
  const keys = keysOn(resolved);
  return keys.length > 0 && !keys.some((key) => key.folded);
}

function constantOf(rewriter: Rewriter, node: Expression): Value {
  const isArray = node.kind === 'parameter' && rewriter.kinds[node.index] === 'text[]';
  return isArray ? parameter(rewriter, { parameter: node.index, list: true }, TEXT) : rewriter.expression(node);
}

function isArray(value: Value): boolean {
  return originOf(value).parameter?.list === true;
}

function postgresArray(values: readonly Value[]): string {
  return `(${values.map((value) => (isArray(value) ? value.sql : `ARRAY[${value.sql}]`)).join(' || ')})`;
}

/** A PostgreSQL enum is searched for the one member that is equal to the text. */
function enumLookup(rewriter: Rewriter, resolved: ResolvedColumn, sought: readonly Value[]): string | undefined {
  const column = resolved.column.column!;
  const members = column.type.members!;
  if (!isForeignType(rewriter, column) || new Set(members.map((name) => GENERAL.key(name))).size < members.length)
    return undefined;
  const labels = sought.map((value) => apply(rewriter, value, conversion('member', JSON.stringify(members)), TEXT));
  const [first] = labels as [Value];
  return labels.length === 1 && !isArray(first)
    ? `${columnSql(rewriter, resolved)} = CAST(${first.sql} AS ${column.nativeType})`
    : `${columnSql(rewriter, resolved)} = ANY (CAST(${postgresArray(labels)} AS ${column.nativeType}[]))`;
}

/** A NOCASE or citext index is searched in each of the `caselessRanges`. */
function caselessLookup(rewriter: Rewriter, resolved: ResolvedColumn, sought: readonly Value[]): string | undefined {
  const { source, column } = resolved;
  const isOwn = source.owner === (rewriter.place.select ?? source.owner);
  if (!isOwn || !keysOn(resolved).some((key) => key.ignoresCase && key.columns[0] === column.name)) return undefined;
  const ranges = sought.map((value) => apply(rewriter, value, 'caselessRanges', TEXT));
  const [own, found] = [columnSql(rewriter, resolved), `"_found".${quoteName(column.sqlName)}`];
  const table = `${tableName(source)} AS "_found"`;
  return rewriter.choose({
    sqlite() {
      const lists = ranges.map((value) =>
        isArray(value) ? `SELECT value FROM json_each(${value.sql})` : `SELECT ${value.sql} AS value`,
      );
      const from = `(${lists.join(' UNION ALL ')}) AS "_sought" CROSS JOIN json_each("_sought".value) AS "_range" CROSS JOIN ${table}`;
      const isInRange = `${found} COLLATE NOCASE BETWEEN "_range".value ->> 0 AND "_range".value ->> 1`;
      return `${own} COLLATE NOCASE IN (SELECT ${found} FROM ${from} WHERE ${isInRange})`;
    },
    postgres() {
      const all = `unnest(ARRAY(SELECT json_array_elements("_sought"::json) FROM unnest(${postgresArray(ranges)}) AS "_sought"))`;
      const isInRange = `${found} BETWEEN ("_range"."_" ->> 0)::citext AND ("_range"."_" ->> 1)::citext`;
      // OFFSET keeps the planner from turning the look-ups into a join that scans the table.
      const rows = `LATERAL (SELECT ${found} FROM ${table} WHERE ${isInRange} OFFSET 0) AS "_found"`;
      return `${own} = ANY (ARRAY(SELECT ${found} FROM ${all} AS "_range" ("_"), ${rows}))`;
    },
  });
}
