import { share } from '../../fragments/share.js';
import { fitsInSubquery, type HasUses } from '../../fragments/uses.js';
import { isTrimmed, type ValueType } from '../../types/value-type.js';

// MySQL's conversions in PostgreSQL's SQL. Like MySQL's, they do not fail on malformed text.

export function textAsNumeric(sql: string): string {
  const pattern = '^[[:space:]]*([-+]?)(?:([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,2})?)?.*$';
  return String.raw`regexp_replace(${sql}, '${pattern}', E'\\10\\2\\3')::numeric`;
}

export function textAsInteger(sql: string, source: HasUses): string {
  const digits = String.raw`regexp_replace(${sql}, '^[[:space:]]*([-+]?)([0-9]*).*$', E'\\10\\2')::numeric`;
  return wrapped(digits, source);
}

/**
 * A whole number as a signed 64-bit integer. It is clamped to the range of 64 bits, and values from 2^63 wrap round.
 */
export function wrapped(sql: string, source: HasUses): string {
  return share(source, [sql], (value) => {
    const high = `(LEAST(${value}, 18446744073709551615) - 18446744073709551616)::bigint`;
    return `CASE WHEN ${value} > 9223372036854775807 THEN ${high} WHEN ${value} < -9223372036854775808 THEN -9223372036854775808 ELSE ${value}::bigint END`;
  });
}

export function doubleAsText(sql: string, source: HasUses): string {
  return share(source, [sql], (value) => {
    const plain = `abs(${value}) BETWEEN 1e-15 AND 999999999999999.9 OR ${value} = 0`;
    return `CASE WHEN ${plain} THEN ${value}::text::numeric::text ELSE replace(${value}::text, 'e+', 'e') END`;
  });
}

export function temporalAsText(sql: string, type: ValueType, source: HasUses): string {
  const { kind, scale = 0 } = type;
  if (kind === 'date') return `replace(${sql}::text, '-infinity', '0000-00-00')`;
  const text =
    kind === 'time'
      ? `(extract(epoch FROM ${sql}) * interval '1 second')::text`
      : `replace(${sql}::timestamp::text, '-infinity', '0000-00-00 00:00:00')`;
  if (isTrimmed(type)) return text;
  if (scale === 0) return `split_part(${text}, '.', 1)`;
  return share(
    source,
    [text],
    (value) => `(split_part(${value}, '.', 1) || '.' || rpad(split_part(${value}, '.', 2), ${scale}, '0'))`,
  );
}

/** The bytes of a value that may be of any type. */
export function unknownAsBytes(sql: string, source: HasUses): string {
  return share(
    source,
    [sql],
    (value) =>
      `CASE WHEN pg_typeof(${value}) = 'bytea'::regtype THEN ${value}::text::bytea ELSE convert_to(${value}::text, 'UTF8') END`,
  );
}

/** The time of a value that may be a date, a timestamp, a time, an interval, the digits hhmmss, or the text of one. */
export function unknownAsTime(sql: string, source: HasUses): string {
  return share(source, [`${sql}::text`], (text) => {
    const dated = `WHEN ${text} LIKE '____-%' THEN ${text}::timestamp::time::interval`;
    const packed = `WHEN ${text} ~ '^[0-9]{1,6}$' THEN lpad(${text}, 6, '0')::time::interval`;
    return `CASE ${dated} ${packed} ELSE replace(${text}, '-infinity', '0')::interval END`;
  });
}

/** Cuts off the digits beyond `scale`, where a cast would round them. */
export function truncated(sql: string, kind: 'datetime' | 'time', scale: number, source: HasUses): string {
  if (scale >= 6) return sql;
  if (scale === 0) return `date_trunc('second', ${sql})`;
  const excess = (value: string): string => `COALESCE(extract(microseconds FROM ${value}) % ${10 ** (6 - scale)}, 0)`;
  return share(
    source,
    [sql],
    (value) => `(${value} - ${excess(value)} * interval '1 microsecond')${kind === 'time' ? '' : '::timestamp'}`,
  );
}

/** Lets `body` use the parts of a match many times, matching once where that is possible. */
function withMatch(source: HasUses, match: string, body: (parts: string) => string): string {
  if (!fitsInSubquery(source)) return share(source, [match], body);
  return `(SELECT ${body('parts')} FROM (SELECT ${match} AS parts OFFSET 0) AS _match)`;
}

const SEPARATED =
  '^ *([0-9]{1,4})[[:punct:]]([0-9]{1,2})[[:punct:]]([0-9]{1,2})(?![0-9])' +
  '(?:(?:T| +|[[:punct:]])([0-9]{1,2})(?:[[:punct:]]([0-9]{1,2})(?:[[:punct:]]([0-9]{1,2})([.][0-9]{1,6})?)?)?)?';
const PACKED =
  '^ *([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})(?:T?([0-9]{2})([0-9]{2})([0-9]{2})([.][0-9]{1,6})?)?(?![0-9])';

export function textAsDatetime(sql: string, source: HasUses): string {
  const match = share(
    source,
    [sql],
    (text) => `COALESCE(regexp_match(${text}, '${SEPARATED}'), regexp_match(${text}, '${PACKED}'))`,
  );
  return withMatch(source, match, (parts) => {
    const part = (at: number): string => `(${parts})[${at}]`;
    const clock = (at: number): string => `COALESCE(${part(at)}::float8, 0)`;
    const [given, month, day] = [`${part(1)}::int`, `${part(2)}::int`, `${part(3)}::int`];
    const year = `${given} + CASE WHEN length(${part(1)}) <> 2 THEN 0 WHEN ${given} < 70 THEN 2000 ELSE 1900 END`;
    const date = `make_date(${year}, ${month}, 1) + (${day} - 1)`;
    const isWrong = `${year} < 1 OR ${month} NOT BETWEEN 1 AND 12 OR ${clock(4)} > 23 OR ${clock(5)} > 59 OR ${clock(6)} > 59`;
    const seconds = `${clock(4)} * 3600 + ${clock(5)} * 60 + ${clock(6)} + ${clock(7)}`;
    return (
      `CASE WHEN ${month} + ${day} = 0 THEN '-infinity'::timestamp WHEN ${isWrong} THEN NULL ` +
      `WHEN extract(month FROM ${date}) = ${month} THEN ${date} + make_interval(secs => ${seconds}) END`
    );
  });
}

/** A number's digits as the text of a date: YYMMDD or YYYYMMDD, perhaps followed by hhmmss. */
export function withLeadingZeros(digits: string, source: HasUses): string {
  return share(source, [digits], (text) => {
    const length = `length(split_part(${text}, '.', 1))`;
    const width = `CASE WHEN ${length} < 7 THEN 6 WHEN ${length} = 8 THEN 8 WHEN ${length} BETWEEN 9 AND 12 THEN 12 WHEN ${length} > 12 THEN 14 END`;
    return `(repeat('0', ${width} - ${length}) || ${text})`;
  });
}

const CLOCK =
  '^ *(?:[0-9]+-[0-9]+-[0-9]+[ T]+)?(-?)(?:([0-9]{1,2}) +)?([0-9]{1,9})(?![0-9])' +
  '(?::([0-9]{1,2})(?::([0-9]{1,2}))?)?([.][0-9]{1,6})?';

export function textAsTime(sql: string, source: HasUses): string {
  return withMatch(source, `regexp_match(${sql}, '${CLOCK}')`, (parts) => {
    const part = (at: number): string => `(${parts})[${at}]`;
    const number = (at: number): string => `COALESCE(${part(at)}::numeric, 0)`;
    const field = (whenPacked: string, otherwise: string): string =>
      `CASE WHEN COALESCE(${part(2)}, ${part(4)}) IS NULL THEN ${part(3)}::int ${whenPacked} ELSE ${otherwise} END`;
    const hours = field('/ 10000', `${number(2)} * 24 + ${number(3)}`);
    const [minutes, seconds] = [field('/ 100 % 100', number(4)), field('% 100', number(5))];
    const total = `LEAST(${hours} * 3600 + ${minutes} * 60 + ${seconds} + ${number(6)}, 3020399.999999)`;
    return `CASE WHEN ${minutes} < 60 AND ${seconds} < 60 THEN (${part(1)} || '1')::int * ${total} * interval '1 second' END`;
  });
}
