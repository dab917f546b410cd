import { conversion, THEN } from '../../coercion/conversions.js';
import { postgresFold } from '../../collation/postgres-fold.js';
import { invalid } from '../../errors.js';
import type { Like } from '../../syntax/index.js';
import { BINARY, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { hasFoldedIndex, testKey, textKey } from '../values/keys.js';
import { apply, applyWithPostgresSql, isLiteralOrParameter, originOf, type Value } from '../values/value.js';
import { rewritePair } from './operands.js';

export function rewriteLike(rewriter: Rewriter, node: Like): string {
  const [operand, pattern] = rewritePair(rewriter, node.operand, node.pattern);
  const escape = escapeOf(rewriter, node);
  const { comparisons, traits } = rewriter.engine;
  if (operand.type.kind === 'binary' || pattern.type.kind === 'binary')
    return likeBytes(rewriter, operand, pattern, escape);
  if (!rewriter.schema && operand.type.kind === 'unknown') {
    const { sql } = traits.staticTypes ? rewriter.convert(pattern, TEXT) : pattern;
    return `${comparisons.untypedLike(operand.sql, sql)} ESCAPE ${rewriter.quote(escape)}`;
  }
  const sides = [operand, pattern];
  const exact =
    sides.some(({ type }) => type.caseSensitive) &&
    !sides.some((side) => originOf(side).collated && !side.type.caseSensitive);
  const [text, patternText] = [rewriter.convert(operand, TEXT), rewriter.convert(pattern, TEXT)];
  const ending = comparisons.patternConversions.map((name) => THEN + name).join('');
  const subject = applyWithPostgresSql(
    rewriter,
    text,
    (exact ? 'text' : 'fold') + ending,
    TEXT,
    exact ? String : postgresFold,
  );
  const prepared = applyWithPostgresSql(
    rewriter,
    patternText,
    conversion(exact ? 'exactPattern' : 'pattern', escape) + ending,
    TEXT,
    (sql) => {
      const standard = withBackslash(rewriter, sql, escape);
      return exact ? standard : postgresFold(standard, patternText);
    },
  );
  const match = `${subject.sql} ${comparisons.patternOperator} ${prepared.sql}`;
  const range = exact || escape !== '\\' || node.negated ? undefined : prefixRange(rewriter, operand, patternText);
  return range ? `(${range} AND ${match})` : match;
}

function escapeOf(rewriter: Rewriter, { escape }: Like): string {
  if (!escape) return '\\';
  if (escape.kind !== 'literal' || escape.type !== 'text') return rewriter.refuse('An ESCAPE that is not a literal');
  if ([...escape.value].length > 1) throw invalid('ESCAPE takes one character.');
  return escape.value || '\\';
}

/** PostgreSQL rejects an escape character at the end of a pattern, where MySQL takes it literally. */
function withBackslash(rewriter: Rewriter, sql: string, escape: string): string {
  const standard = escape === '\\' ? sql : `like_escape(${sql}, ${rewriter.quote(escape)})`;
  return `regexp_replace(${standard}, ${rewriter.quote(String.raw`(?<!\\)((?:\\\\)*\\)$`)}, ${rewriter.quote('\\1\\\\')})`;
}

function likeBytes(rewriter: Rewriter, operand: Value, pattern: Value, escape: string): string {
  const [bytes, patternBytes] = [rewriter.convert(operand, BINARY), rewriter.convert(pattern, BINARY)];
  const side = (value: Value, conversionName: string): string =>
    apply(rewriter, value, `${conversionName}${THEN}globbable`, TEXT).sql;
  return rewriter.choose({
    sqlite: () => `${side(bytes, 'bytes')} GLOB ${side(patternBytes, conversion('bytePattern', escape))}`,
    postgres: () => `${bytes.sql} LIKE ${patternBytes.sql} ESCAPE convert_to(${rewriter.quote(escape)}, 'UTF8')`,
  });
}

/** A range condition on the pattern's fixed prefix, which lets the engine use an index. */
function prefixRange(rewriter: Rewriter, operand: Value, pattern: Value): string | undefined {
  if (!isLiteralOrParameter(pattern) || !hasFoldedIndex(operand)) return undefined;
  const [start, end] = [apply(rewriter, pattern, 'prefixStart', TEXT), apply(rewriter, pattern, 'prefixEnd', TEXT)];
  if (originOf(start).literal === '') return undefined;
  return testKey(
    rewriter,
    operand,
    textKey(rewriter, operand),
    (key) => `(${key} BETWEEN ${start.sql} AND ${end.sql})`,
  );
}
