import { conversion, type ConversionName, THEN } from '../../coercion/conversions.js';
import { collationOf, ENGINE_COLLATION } from '../../collation/collations.js';
import { postgresFold } from '../../collation/postgres-fold.js';
import { invalid } from '../../errors.js';
import type { HasUses } from '../../fragments/uses.js';
import type { Like } from '../../syntax/index.js';
import { BINARY, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { comparedAs, hasFoldedIndex, testKey, textKey } from '../values/keys.js';
import { apply, applyWithPostgresSql, isLiteralOrParameter, originOf, untyped, type Value } from '../values/value.js';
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
  const as = comparedAs(operand, pattern);
  if (as.collation === ENGINE_COLLATION) {
    const key = textKey(rewriter, operand.type.collation ? operand : rewriter.convert(operand, TEXT), as);
    const given = applyWithPostgresSql(rewriter, pattern, conversion('nativePattern', escape), TEXT, (sql) =>
      withBackslash(rewriter, rewriter.convert({ ...pattern, sql }, TEXT).sql, escape),
    );
    return `${key} LIKE ${untyped(rewriter, given, key)} ESCAPE ${rewriter.quote('\\')}`;
  }
  const exact = as.caseSensitive === true;
  const fold = (sql: string, source: HasUses) => postgresFold(collationOf(as), 'characters', sql, source);
  const [text, patternText] = [rewriter.convert(operand, TEXT), rewriter.convert(pattern, TEXT)];
  const ending = comparisons.patternConversions.map((name) => THEN + name).join('');
  const subject = applyWithPostgresSql(
    rewriter,
    text,
    (exact ? 'text' : conversion('fold', as.collation)) + ending,
    TEXT,
    exact ? String : fold,
  );
  const prepared = applyWithPostgresSql(
    rewriter,
    patternText,
    conversion(exact ? 'exactPattern' : 'pattern', escape + (as.collation ?? '')) + ending,
    TEXT,
    (sql) => {
      const standard = withBackslash(rewriter, sql, escape);
      return exact ? standard : fold(standard, patternText);
    },
  );
  const match = `${subject.sql} ${comparisons.patternOperator} ${prepared.sql}`;
  const isIndexable = !exact && as.collation === operand.type.collation && escape === '\\' && !node.negated;
  const range = isIndexable ? prefixRange(rewriter, operand, patternText) : undefined;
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
  const bound = (name: ConversionName) => apply(rewriter, pattern, conversion(name, operand.type.collation), TEXT);
  const [start, end] = [bound('prefixStart'), bound('prefixEnd')];
  if (originOf(start).literal === '') return undefined;
  return testKey(
    rewriter,
    operand,
    textKey(rewriter, operand, operand.type),
    (key) => `(${key} BETWEEN ${start.sql} AND ${end.sql})`,
  );
}
