import { conversion } from '../../coercion/conversions.js';
import { collationOf, ENGINE_COLLATION, LATIN1_COLLATION } from '../../collation/collations.js';
import { isUnfolded, textIndexKey } from '../../collation/index-key.js';
import type { Key } from '../../schema/schema.js';
import { type ResolvedColumn, sameName } from '../../scopes/scope.js';
import { commonText, DOUBLE, isEnumerated, TEXT, type ValueType } from '../../types/value-type.js';
import { columnSql } from '../expressions/column.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber } from './convert.js';
import { apply, isLiteralOrParameter, originOf, type Value } from './value.js';

/** Whether values of this type can be equal in MySQL although the engine tells them apart. */
export function needsKey({ engine, schema }: Rewriter, type: ValueType): boolean {
  return (
    (type.kind === 'text' && !isEnumerated(type)) ||
    (type.kind === 'unknown' && !engine.traits.staticTypes && schema !== undefined)
  );
}

/** SQL that the engine finds equal for exactly the values that MySQL does. */
export function equalityKey(rewriter: Rewriter, value: Value): string {
  if (rewriter.engine.traits.foldsConditionsEarly && originOf(value).predicate) return `CAST(${value.sql} AS INTEGER)`;
  return needsKey(rewriter, value.type) && !isUuid(rewriter, value) ? textKey(rewriter, value, value.type) : value.sql;
}

/** SQL that the engine sorts as MySQL sorts the values. */
export function sortKey(rewriter: Rewriter, value: Value): string {
  if (sortsBySeconds(rewriter, value)) return apply(rewriter, value, 'seconds', DOUBLE).sql;
  return isEnumerated(value.type) ? asNumber(rewriter, value).sql : equalityKey(rewriter, value);
}

/**
 * A TIME held as text sorts correctly only from 0 to 99 hours, so it is sorted by its seconds. An indexed column is
 * still sorted as text, to use the index.
 */
export function sortsBySeconds({ engine }: Rewriter, value: Value): boolean {
  return engine.traits.datesAreText && value.type.kind === 'time' && !isIndexed(value);
}

export function isIndexed(value: Value): boolean {
  const { column } = originOf(value);
  return column !== undefined && keysOn(column).length > 0;
}

/** The type whose collation decides a comparison of two texts. An explicit COLLATE wins over a column's. */
export function comparedAs(a: Value, b: Value): ValueType {
  const explicit = [a, b].filter((value) => originOf(value).collated);
  if (explicit.length > 0) return commonText([(explicit.find(({ type }) => !type.caseSensitive) ?? explicit[0]!).type]);
  const type = commonText([a.type, b.type]);
  // A latin1 column is converted for a comparison with a Unicode one.
  const isUnicodeColumn = (value: Value) =>
    originOf(value).column && value.type.kind === 'text' && !value.type.collation;
  return type.collation === LATIN1_COLLATION && [a, b].some(isUnicodeColumn) ? TEXT : type;
}

/** SQL that is identical for texts which the collation of `as` takes as equal. */
export function textKey(rewriter: Rewriter, value: Value, as: ValueType = TEXT): string {
  const { engine, place } = rewriter;
  const { column } = originOf(value);
  if (as.collation === ENGINE_COLLATION) return column ? columnSql(rewriter, column) : value.sql;
  const exact = as.caseSensitive === true;
  const collated = (sql: string): string => engine.comparisons.collatedKey(sql, exact);
  if (isLiteralOrParameter(value))
    return collated(apply(rewriter, value, exact ? 'trimmed' : conversion('key', as.collation), TEXT).sql);
  if (exact) return isIndexed(value) ? value.sql : collated(`rtrim(${value.sql})`);
  const isIndexKeyExact =
    !engine.traits.inexactTextIndexes ||
    (place.partition?.folded && isSameColumn(place.partition, column) && as.collation === value.type.collation);
  return isIndexKeyExact ? textIndexKey(engine.name, collationOf(as), value.sql, value) : computedKey(value, as);
}

/** The exact key of any text, from JavaScript. No index holds it. */
function computedKey({ sql }: Value, { collation }: ValueType): string {
  return `unstale_key(${sql}${collation ? `, '${collation}'` : ''})`;
}

/**
 * Applies `test` to the comparison key of `value`, in a way that can use an index. SQLite's index has the exact key of
 * most rows only, so those are tested by the index and the rest by their computed key. `unboundedAbove` is for `>` and
 * `>=`, whose range in the index also takes in those other rows.
 */
export function testKey(
  rewriter: Rewriter,
  value: Value,
  key: string,
  test: (key: string) => string,
  unboundedAbove = false,
): string {
  const { column } = originOf(value);
  const indexed =
    rewriter.engine.traits.inexactTextIndexes && hasFoldedIndex(value) && key === computedKey(value, value.type);
  if (!indexed || isSameColumn(rewriter.place.partition, column)) return test(key);
  const indexKey = textIndexKey(rewriter.engine.name, collationOf(value.type), value.sql);
  if (!unboundedAbove) return `(${test(indexKey)} OR (${isUnfolded(indexKey)} AND ${test(key)}))`;
  return `((${test(indexKey)} OR ${isUnfolded(indexKey)}) AND ${test(key)})`;
}

export function hasFoldedIndex(value: Value): boolean {
  const { column } = originOf(value);
  return (
    column !== undefined &&
    value.type.kind === 'text' &&
    !value.type.caseSensitive &&
    keysOn(column).some((key) => key.folded)
  );
}

export function keysOn({ source, column }: ResolvedColumn): readonly Key[] {
  return (
    source.table?.keys.filter((key) => !key.special && key.columns.some((name) => sameName(name, column.name))) ?? []
  );
}

export function isSameColumn(a: ResolvedColumn | undefined, b: ResolvedColumn | undefined): boolean {
  return a !== undefined && a.source === b?.source && a.column.position === b.column.position;
}

/**
 * A PostgreSQL `uuid` column is compared natively: it needs no case folding, and as text it could not use its index.
 */
export function isUuid(rewriter: Rewriter, value: Value): boolean {
  return rewriter.engine.traits.staticTypes && originOf(value).column?.column.column?.nativeType === 'uuid';
}

/** One text that is equal for equal rows of values. */
export function rowKey(rewriter: Rewriter, values: readonly Value[]): string {
  const keys = values.map((value) =>
    value.type.kind === 'decimal' ? rewriter.convert(value, TEXT).sql : equalityKey(rewriter, value),
  );
  return rewriter.engine.aggregates.rowKey(keys);
}
