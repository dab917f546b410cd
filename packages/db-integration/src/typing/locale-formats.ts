import { LRUCache } from 'lru-cache';

/** How one locale writes numbers and dates in digits. */
export interface LocaleFormat {
  readonly decimal: string;
  /** Matches a number, with its sign, whole part and fraction as groups. */
  readonly number: RegExp;
  /** Matches a date at the start of a text, with the named groups `year`, `month` and `day`. */
  readonly date: RegExp;
  /** The last day of 2024. */
  readonly exampleDate: string;
}

const EXAMPLE_DAY = Date.UTC(2024, 11, 31);
const formats = new LRUCache<string, readonly LocaleFormat[]>({
  max: 200,
  memoMethod: (locale) => loadFormats(locale),
});

/** The formats of these locales. A locale that is unknown has none. */
export const formatsOf = (locales: readonly string[]): LocaleFormat[] =>
  locales.flatMap((locale) => formats.memo(locale));

function loadFormats(locale: string): LocaleFormat[] {
  // English without a region leaves open whether the day or the month comes first.
  if (locale === 'en') return formatsOf(['en-GB', 'en-US']);
  try {
    return Intl.DateTimeFormat.supportedLocalesOf(locale).map(formatOf);
  } catch {
    return [];
  }
}

/** Keyboards have plain blanks and apostrophes where locales have special ones. */
const patternOf = (separator: string) =>
  separator.replace(/[^]/gu, (character) =>
    /\s/.test(character) ? '\\s' : character === '’' ? "['’]" : `[${character.replace(/[\\\]^]/, '\\$&')}]`,
  );

function formatOf(locale: string): LocaleFormat {
  const digits = { numberingSystem: 'latn' };
  const parts = new Intl.NumberFormat(locale, digits).formatToParts(12_345_678.9);
  const [decimal, group] = ['decimal', 'group'].map((type) => parts.find((part) => part.type === type)?.value ?? '');
  // Some locales write 1,23,45,678.
  const middle = parts.filter(({ type }) => type === 'integer').at(-2)?.value.length ?? 3;
  const separator = patternOf(group!);
  const grouped = `[1-9]\\d{0,${middle - 1}}(?:${separator}\\d{${middle}})*${separator}\\d{3}`;

  const dates = new Intl.DateTimeFormat(locale, {
    ...digits,
    calendar: 'gregory',
    timeZone: 'UTC',
    year: 'numeric',
    month: '2-digit',
    day: '2-digit',
  });
  const date = dates.formatToParts(EXAMPLE_DAY).map(({ type, value }) => {
    if (type === 'year') return '(?<year>\\d{4})';
    return type === 'month' || type === 'day'
      ? `(?<${type}>\\d\\d?)`
      : `${patternOf(value.replace(/[\s\p{Cf}]/gu, ''))} ?`;
  });
  return {
    decimal: decimal!,
    number: new RegExp(`^([+-]?)(\\d*|${grouped})(?:${patternOf(decimal!)}(\\d+))?$`),
    date: new RegExp(`^${date.join('')}(?!\\d)`),
    exampleDate: dates.format(EXAMPLE_DAY),
  };
}
