import { conversion } from '../../coercion/conversions.js';
import { usesInSubquery } from '../../fragments/uses.js';
import { DATETIME, DOUBLE, isNumeric, isTemporal, TEXT, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { textAsDatetime, textAsTime, truncated, withLeadingZeros } from './postgres-conversions.js';
import { apply, isLiteralOrParameter, originOf, type Value } from './value.js';

export function toTemporal(rewriter: Rewriter, given: Value, to: ValueType): Value {
  const from = given.type;
  const scale = to.kind === 'date' ? -1 : (to.scale ?? 0);
  // A Date parameter may have milliseconds that its type does not show.
  if (from.kind === to.kind && (from.scale ?? 0) === (to.scale ?? 0) && !originOf(given).parameter) return given;
  if (from.kind === 'time' && to.kind !== 'time') return toTemporal(rewriter, onToday(rewriter, given), to);
  if (from.kind === 'date' && to.kind === 'time')
    return toTemporal(rewriter, toTemporal(rewriter, given, DATETIME), to);
  const conversions = conversion(to.kind === 'time' ? 'time' : 'datetime', scale);
  if (isLiteralOrParameter(given)) return apply(rewriter, given, conversions, to);
  return rewriter.choose({
    sqlite: () => apply(rewriter, given, conversions, to),
    postgres: () => (isTemporal(from) ? postgresFromTemporal(given, to) : postgresFromText(rewriter, given, to)),
  });
}

function postgresFromTemporal(value: Value, to: ValueType): Value {
  const { sql, type: from } = value;
  const scale = to.scale ?? 0;
  if (to.kind === 'date') return { sql: `${sql}::date`, type: to, uses: value.uses };
  const timeOfDay = `GREATEST(${sql}, CASE WHEN ${sql} IS NOT NULL THEN '0001-01-01'::timestamp END)::time::interval`;
  const whole = to.kind !== 'time' ? `${sql}::timestamp` : from.kind === 'time' ? sql : timeOfDay;
  const kind = to.kind === 'time' ? 'time' : 'datetime';
  return { sql: (from.scale ?? 0) > scale ? truncated(whole, kind, scale, value) : whole, type: to, uses: value.uses };
}

function postgresFromText(rewriter: Rewriter, value: Value, to: ValueType): Value {
  const text = rewriter.convert(value, TEXT);
  const result = { type: to, uses: usesInSubquery(text) };
  if (to.kind === 'time')
    return { ...result, sql: truncated(textAsTime(text.sql, text), 'time', to.scale ?? 0, result) };
  const sql = textAsDatetime(isNumeric(value.type) ? withLeadingZeros(text.sql, text) : text.sql, text);
  return { ...result, sql: to.kind === 'date' ? `${sql}::date` : truncated(sql, 'datetime', to.scale ?? 0, result) };
}

/** MySQL reads a TIME as a datetime by adding it to today's date. */
function onToday(rewriter: Rewriter, time: Value): Value {
  rewriter.readsClock = true;
  const type: ValueType = { kind: 'datetime', scale: 6 };
  const sql = rewriter.choose({
    sqlite: () =>
      `strftime('%Y-%m-%d %H:%M:%f000', 'now', 'start of day', ${apply(rewriter, time, 'seconds', DOUBLE).sql} || ' seconds')`,
    postgres: () => `((now() AT TIME ZONE 'UTC')::date + ${time.sql})`,
  });
  return { sql, type, uses: time.uses };
}
