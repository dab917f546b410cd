import { conversion } from '../../coercion/conversions.js';
import { DATETIME, DOUBLE, isNumeric, isTemporal, TEXT, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { convert } from './convert.js';
import { textAsDatetime, textAsTime, truncated, withLeadingZeros } from './postgres-conversions.js';
import { apply, applyOr, isKnown, originOf, type Value } from './value.js';

export function toTemporal(rewriter: Rewriter, given: Value, to: ValueType): Value {
  const from = given.type;
  const scale = to.kind === 'date' ? -1 : (to.scale ?? 0);
  // A Date parameter may have milliseconds that its type does not show.
  if (from.kind === to.kind && (from.scale ?? 0) === (to.scale ?? 0) && !originOf(given).parameter) return given;
  if (from.kind === 'time' && to.kind !== 'time') return toTemporal(rewriter, onToday(rewriter, given), to);
  if (from.kind === 'date' && to.kind === 'time')
    return toTemporal(rewriter, toTemporal(rewriter, given, DATETIME), to);
  const value = isTemporal(from) || isKnown(given) || rewriter.isSqlite ? given : convert(rewriter, given, TEXT);
  return applyOr(rewriter, value, conversion(to.kind === 'time' ? 'time' : 'datetime', scale), to, (plain) => {
    const isText = !isTemporal(from);
    const sql = isNumeric(from) && to.kind !== 'time' ? withLeadingZeros(plain) : plain;
    if (to.kind === 'date') return `${isText ? textAsDatetime(sql) : sql}::date`;
    let result = isText ? textAsDatetime(sql) : `${sql}::timestamp`;
    if (to.kind === 'time')
      result = isText
        ? textAsTime(sql)
        : from.kind === 'time'
          ? sql
          : `GREATEST(${sql}, CASE WHEN ${sql} IS NOT NULL THEN '0001-01-01'::timestamp END)::time::interval`;
    return isText || (from.scale ?? 0) > scale
      ? truncated(result, to.kind === 'time' ? 'time' : 'datetime', scale)
      : result;
  });
}

function onToday(rewriter: Rewriter, time: Value): Value {
  rewriter.readsClock = true;
  const type: ValueType = { kind: 'datetime', scale: 6 };
  if (!rewriter.isSqlite) return { sql: `((now() AT TIME ZONE 'UTC')::date + ${time.sql})`, type };
  return {
    sql: `strftime('%Y-%m-%d %H:%M:%f000', 'now', 'start of day', ${apply(rewriter, time, 'seconds', DOUBLE).sql} || ' seconds')`,
    type,
  };
}
