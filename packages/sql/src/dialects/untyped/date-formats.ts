import type { DialectName } from '../dialect.js';

/** For each of DATE_FORMAT's specifiers, the pattern of Oracle's TO_CHAR and that of SQL Server's FORMAT. */
const PATTERNS = new Map(
  Object.entries({
    '%Y': ['YYYY', 'yyyy'],
    '%y': ['YY', 'yy'],
    '%m': ['MM', 'MM'],
    '%c': ['FMMMFM', 'M'],
    '%b': ['Mon', 'MMM'],
    '%M': ['FMMonthFM', 'MMMM'],
    '%d': ['DD', 'dd'],
    '%e': ['FMDDFM', 'd'],
    '%a': ['Dy', 'ddd'],
    '%W': ['FMDayFM', 'dddd'],
    '%H': ['HH24', 'HH'],
    '%k': ['FMHH24FM', 'H'],
    '%h': ['HH12', 'hh'],
    '%I': ['HH12', 'hh'],
    '%l': ['FMHH12FM', 'h'],
    '%i': ['MI', 'mm'],
    '%s': ['SS', 'ss'],
    '%S': ['SS', 'ss'],
    '%p': ['AM', 'tt'],
    '%T': ['HH24:MI:SS', 'HH\\:mm\\:ss'],
  }),
);

/** DATE_FORMAT's format in the engine's own notation, or undefined if that cannot express it. */
export function datePattern(format: string, dialect: DialectName): string | undefined {
  const isOracle = dialect === 'oracle';
  let pattern = '';
  let previous = '';
  for (const [part] of format.matchAll(/%.?|[^%]+/gs)) {
    const isField = part.startsWith('%');
    const text = isField
      ? PATTERNS.get(part)?.[isOracle ? 0 : 1]
      : isOracle
        ? oracleText(part)
        : part.replace(/./gs, '\\$&');
    // Two fields of one letter would be read as a single longer one.
    if (text === undefined || (isField && previous.at(-1)?.toUpperCase() === text[0]!.toUpperCase())) return undefined;
    pattern += text;
    previous = isField ? text : '';
  }
  if (pattern === '') return undefined;
  // To SQL Server, one letter alone names a whole standard format.
  return pattern.length === 1 && !isOracle ? `%${pattern}` : pattern;
}

function oracleText(text: string): string | undefined {
  if (/^[-/,.;: ]+$/.test(text)) return text;
  return /["\\]/.test(text) ? undefined : `"${text}"`;
}
