import { share } from '../../runtime/share.js';
import type { ValueType } from '../../types/value-type.js';

// MySQL's conversions in PostgreSQL's SQL. None of them fails on text that is not what it should be.

export function textAsNumeric(sql: string): string {
  const pattern = '^[[:space:]]*([-+]?)(?:([0-9]+[.]?[0-9]*|[.][0-9]+)([eE][-+]?[0-9]{1,2})?)?.*$';
  return String.raw`regexp_replace(${sql}, '${pattern}', E'\\10\\2\\3')::numeric`;
}

export function textAsInteger(sql: string): string {
  const digits = String.raw`regexp_replace(${sql}, '^[[:space:]]*([-+]?)([0-9]*).*$', E'\\10\\2')::numeric`;
  return wrapped(digits);
}

/** A whole number's lowest 64 bits, with a sign. What does not fit is first brought to the nearest value that does. */
export function wrapped(sql: string): string {
  return share([sql], (value) => {
    const high = `(LEAST(${value}, 18446744073709551615) - 18446744073709551616)::bigint`;
    return `CASE WHEN ${value} > 9223372036854775807 THEN ${high} WHEN ${value} < -9223372036854775808 THEN -9223372036854775808 ELSE ${value}::bigint END`;
  });
}

export function doubleAsText(sql: string): string {
  return share([sql], (value) => {
    const plain = `abs(${value}) BETWEEN 1e-15 AND 999999999999999.9 OR ${value} = 0`;
    return `CASE WHEN ${plain} THEN ${value}::text::numeric::text ELSE replace(${value}::text, 'e+', 'e') END`;
  });
}

export function temporalAsText(sql: string, { kind, scale = 0 }: ValueType): string {
  if (kind === 'date') return `replace(${sql}::text, '-infinity', '0000-00-00')`;
  const text =
    kind === 'time'
      ? `(extract(epoch FROM ${sql}) * interval '1 second')::text`
      : `replace(${sql}::timestamp::text, '-infinity', '0000-00-00 00:00:00')`;
  if (scale === 0) return `split_part(${text}, '.', 1)`;
  return share(
    [text],
    (value) => `(split_part(${value}, '.', 1) || '.' || rpad(split_part(${value}, '.', 2), ${scale}, '0'))`,
  );
}

/** Cuts off the digits beyond `scale`, where a cast would round them. */
export function truncated(sql: string, kind: 'datetime' | 'time', scale: number): string {
  if (scale >= 6) return sql;
  if (scale === 0) return `date_trunc('second', ${sql})`;
  const excess = (value: string): string => `COALESCE(extract(microseconds FROM ${value}) % ${10 ** (6 - scale)}, 0)`;
  return share(
    [sql],
    (value) => `(${value} - ${excess(value)} * interval '1 microsecond')${kind === 'time' ? '' : '::timestamp'}`,
  );
}

const SEPARATED =
  '^ *([0-9]{1,4})[[:punct:]]([0-9]{1,2})[[:punct:]]([0-9]{1,2})(?![0-9])' +
  '(?:(?:T| +|[[:punct:]])([0-9]{1,2})(?:[[:punct:]]([0-9]{1,2})(?:[[:punct:]]([0-9]{1,2})([.][0-9]{1,6})?)?)?)?';
const PACKED =
  '^ *([0-9]{4}|[0-9]{2})([0-9]{2})([0-9]{2})(?:T?([0-9]{2})([0-9]{2})([0-9]{2})([.][0-9]{1,6})?)?(?![0-9])';

export function textAsDatetime(sql: string): string {
  const year = 'p[1]::int + CASE WHEN length(p[1]) <> 2 THEN 0 WHEN p[1]::int < 70 THEN 2000 ELSE 1900 END';
  const fields = ['h', 'i', 's', 'f'].map((name, at) => `COALESCE(p[${at + 4}], '0')::float8 AS ${name}`).join(', ');
  const match = `SELECT COALESCE(regexp_match(t, '${SEPARATED}'), regexp_match(t, '${PACKED}')) AS p FROM (SELECT ${sql} AS t OFFSET 0) AS _text OFFSET 0`;
  const parts = `SELECT ${year} AS y, p[2]::int AS m, p[3]::int AS d, ${fields} FROM (${match}) AS _match`;
  const day = 'make_date(y, m, 1) + (d - 1)';
  return (
    `(SELECT CASE WHEN m + d = 0 THEN '-infinity'::timestamp WHEN y < 1 OR m NOT BETWEEN 1 AND 12 OR h > 23 OR i > 59 OR s > 59 THEN NULL ` +
    `WHEN extract(month FROM ${day}) = m THEN ${day} + make_interval(secs => h * 3600 + i * 60 + s + f) END FROM (${parts}) AS _parts)`
  );
}

/** A number's digits as the text of a date: YYMMDD or YYYYMMDD, perhaps followed by hhmmss. */
export function withLeadingZeros(digits: string): string {
  return share([digits], (text) => {
    const length = `length(split_part(${text}, '.', 1))`;
    const width = `CASE WHEN ${length} < 7 THEN 6 WHEN ${length} = 8 THEN 8 WHEN ${length} BETWEEN 9 AND 12 THEN 12 WHEN ${length} > 12 THEN 14 END`;
    return `(repeat('0', ${width} - ${length}) || ${text})`;
  });
}

export function textAsTime(sql: string): string {
  const pattern =
    '^ *(?:[0-9]+-[0-9]+-[0-9]+[ T]+)?(-?)(?:([0-9]{1,2}) +)?([0-9]{1,9})(?![0-9])(?::([0-9]{1,2})(?::([0-9]{1,2}))?)?([.][0-9]{1,6})?';
  const field = (whenPacked: string, otherwise: string): string =>
    `CASE WHEN p[2] IS NULL AND p[4] IS NULL THEN p[3]::int ${whenPacked} ELSE ${otherwise} END`;
  const parts =
    `SELECT p, ${field('/ 10000', 'COALESCE(p[2]::int, 0) * 24 + p[3]::int')} AS h, ` +
    `${field('/ 100 % 100', 'COALESCE(p[4]::int, 0)')} AS i, ${field('% 100', 'COALESCE(p[5]::int, 0)')} AS s ` +
    `FROM (SELECT regexp_match(${sql}, '${pattern}') AS p OFFSET 0) AS _match`;
  const seconds = `LEAST(h * 3600.0 + i * 60 + s + COALESCE(p[6]::numeric, 0), 3020399.999999)`;
  return `(SELECT CASE WHEN i < 60 AND s < 60 THEN (p[1] || '1')::int * ${seconds} * interval '1 second' END FROM (${parts}) AS _parts)`;
}
