import { conversion } from '../../coercion/conversions.js';
import { decimal, isTemporal, TEXT } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { doubleAsText, temporalAsText } from './postgres-conversions.js';
import { roundedToScale, unrounded } from './precision.js';
import { apply, applyWithPostgresSql, type Value } from './value.js';

export function toText(rewriter: Rewriter, value: Value): Value {
  const { type, sql } = value;
  if (isTemporal(type))
    return rewriter.engine.traits.datesAreText
      ? value
      : applyWithPostgresSql(rewriter, value, 'text', TEXT, () => temporalAsText(sql, type, value));
  if (type.kind === 'double') {
    if (type.scale === undefined) return applyWithPostgresSql(rewriter, value, 'text', TEXT, doubleAsText);
    return toText(rewriter, rewriter.convert(roundedToScale(rewriter, value, type.scale), decimal(type.scale)));
  }
  if (type.kind === 'decimal' && type.scale !== undefined) {
    return applyWithPostgresSql(
      rewriter,
      unrounded(value),
      conversion('decimalText', type.scale),
      TEXT,
      (all) => `round(${all}::numeric, ${type.scale!})::text`,
    );
  }
  return apply(rewriter, value, 'text', TEXT, () =>
    type.kind === 'binary' ? rewriter.engine.casts.bytesAsText(sql) : `CAST(${sql} AS text)`,
  );
}
