import { share } from '../../fragments/share.js';
import { HOUR } from '../../runtime/temporal/calendar.js';
import { DATE_LETTERS, formatDatetime, splitFormat } from '../../runtime/temporal/format.js';
import type { Operand, RenderContext } from '../../types/function-definition.js';
import { escaped } from '../render.js';
import { ZERO_DATE } from './arguments.js';
import { postgresWeek } from './parts.js';

/** A pattern of `to_char`, or SQL for digits that it cannot write. */
type Specifiers = Readonly<Record<string, string | ((value: string) => string)>>;

const padded = (number: string, pattern: string) => `to_char(${number}, 'FM${pattern}')`;
const hours = (duration: string) => `abs(${duration}) / ${HOUR}`;

const CLOCK: Specifiers = {
  h: 'HH12',
  I: 'HH12',
  l: 'FMHH12',
  i: 'MI',
  s: 'SS',
  S: 'SS',
  f: 'US',
  p: 'AM',
  r: 'HH12:MI:SS AM',
};

const OF_DATETIME: Specifiers = {
  ...CLOCK,
  H: 'HH24',
  k: 'FMHH24',
  T: 'HH24:MI:SS',
  Y: 'YYYY',
  y: 'YY',
  m: 'MM',
  c: 'FMMM',
  M: 'FMMonth',
  b: 'Mon',
  d: 'DD',
  e: 'FMDD',
  D: 'FMDDth',
  j: 'DDD',
  W: 'FMDay',
  a: 'Dy',
  v: 'IW',
  x: 'IYYY',
  w: (timestamp) => `CAST(extract(dow FROM ${timestamp}) AS text)`,
  U: (timestamp) => padded(postgresWeek(timestamp, 0), '00'),
  u: (timestamp) => padded(postgresWeek(timestamp, 1), '00'),
  V: (timestamp) => padded(postgresWeek(timestamp, 2), '00'),
  X: (timestamp) => padded(postgresWeek(timestamp, 2, 1, 0), '0000'),
};

const OF_DURATION: Specifiers = {
  ...CLOCK,
  H: (duration) => padded(hours(duration), '900'),
  k: (duration) => padded(hours(duration), '990'),
  T: (duration) => `${padded(hours(duration), '900')} || '":MI:SS"'`,
};

/**
 * Builds a pattern for `to_char`. All of it is in double quotes, as literal text; each specifier closes and reopens
 * them.
 */
function literalPattern(format: string, specifiers: Specifiers, value: string, context: RenderContext): string {
  const parts: string[] = [];
  let run = '"';
  for (const [at, piece] of splitFormat(format).entries()) {
    const specifier = at % 2 === 1 ? specifiers[piece] : undefined;
    if (typeof specifier === 'function') {
      parts.push(context.quote(run), specifier(value));
      run = '';
    } else {
      run += specifier ? `"${specifier}"` : piece.replace(/["\\]/g, '\\$&');
    }
  }
  return [...parts, context.quote(`${run}"`)].join(' || ');
}

/** The same for a format that is only known at run time. A control character marks each specifier meanwhile. */
function computedPattern(format: string, specifiers: Specifiers, value: string): string {
  const quoted = `regexp_replace(${format}, ${escaped('["\\\\]')}, ${escaped('\\\\\\&')}, 'g')`;
  let pattern = `regexp_replace(${quoted}, '%(.)', chr(1) || ${escaped('\\1')}, 'g')`;
  for (const [letter, specifier] of Object.entries(specifiers)) {
    const replacement = typeof specifier === 'function' ? specifier(value) : `'"${specifier}"'`;
    pattern = `replace(${pattern}, chr(1) || '${letter}', ${replacement})`;
  }
  return `'"' || replace(${pattern}, chr(1), '') || '"'`;
}

function patternOf(format: Operand, specifiers: Specifiers, value: string, context: RenderContext): string {
  if (format.constant) return literalPattern(format.constant, specifiers, value, context);
  return computedPattern(`NULLIF(${format.sql}, '')`, specifiers, value);
}

export function postgresDateFormat(timestamp: string, format: Operand, context: RenderContext): string {
  return share(context, [timestamp], (value) => {
    const nonZeroDate = `CAST(NULLIF(${value}, ${ZERO_DATE}) AS timestamp)`;
    const text = `to_char(${nonZeroDate}, ${patternOf(format, OF_DATETIME, nonZeroDate, context)})`;
    const zero = formatDatetime({ year: 0, month: 0, day: 0, time: 0 }, format.constant ?? '');
    return zero === undefined ? text : `CASE WHEN ${value} = ${ZERO_DATE} THEN ${context.quote(zero)} ELSE ${text} END`;
  });
}

export function postgresTimeFormat(duration: string, format: Operand, context: RenderContext): string {
  return share(context, [duration], (value) => {
    const timestamp = `TIMESTAMP '2000-01-01' + abs(${value}) * INTERVAL '1 microsecond'`;
    const needsDate = `replace(${format.sql}, '%%', '') ~ '%[${DATE_LETTERS}]'`;
    const sign = `CASE WHEN ${needsDate} THEN NULL WHEN ${value} < 0 THEN '-' ELSE '' END`;
    return `${sign} || to_char(${timestamp}, ${patternOf(format, OF_DURATION, value, context)})`;
  });
}
