/** A length of time: a number of seconds, or text such as `'200ms'`, `'30s'`, `'5m'`, `'2h'` or `'1d'`. */
export type Duration = number | `${number}${'ms' | 's' | 'm' | 'h' | 'd'}`;

const MILLISECONDS: Readonly<Record<string, number>> = { ms: 1, s: 1000, m: 60_000, h: 3_600_000, d: 86_400_000 };
const TEXT = /^(\d{1,16}(?:\.\d{1,20})?|\.\d{1,20})(ms|s|m|h|d)$/;

/** A program uses few texts, and a cache hit checks its options. */
const parsed = new Map<string, number>();
const MAX_PARSED = 200;

/** `NaN` for anything that is not a duration. */
export function toSeconds(duration: Duration): number {
  if (typeof duration === 'number') return duration;
  return parsed.get(duration) ?? parse(duration);
}

function parse(text: unknown): number {
  const match = typeof text === 'string' && TEXT.exec(text);
  if (!match) return NaN;
  const seconds = (Number(match[1]) * MILLISECONDS[match[2]!]!) / 1000;
  if (parsed.size >= MAX_PARSED) parsed.clear();
  parsed.set(text, seconds);
  return seconds;
}

export function isDuration(value: unknown): value is Duration {
  const seconds = toSeconds(value as Duration);
  return seconds >= 0 && seconds < Infinity;
}
