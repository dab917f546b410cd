import { createHash } from 'node:crypto';

/** Tells apart values that print alike, such as 1, 1n and '1'. */
function typed(value: unknown): string {
  return value instanceof Uint8Array
    ? `bytes ${Buffer.from(value).toString('hex')}`
    : `${typeof value} ${String(value)}`;
}

const asText = (row: object): string =>
  JSON.stringify(Object.entries(row).map(([name, value]) => [name, typed(value)]));

/** Equal for equal names, values and types. Order counts only if the query asks for one. */
export function fingerprint(rows: readonly object[], sql: string): string {
  const texts = rows.map(asText);
  const hash = createHash('sha256');
  for (const text of /\bORDER\s+BY\b/i.test(sql) ? texts : texts.sort()) hash.update(text);
  return hash.digest('hex');
}

/** The rows that were served though the database no longer has them, or that it has and were left out. */
export function countStaleRows(served: readonly object[], truth: readonly object[]): number {
  const [servedTexts, trueTexts] = [served.map(asText), truth.map(asText)];
  const notIn = (texts: string[], others: string[]) => texts.filter((text) => !others.includes(text)).length;
  return Math.max(notIn(servedTexts, trueTexts), notIn(trueTexts, servedTexts));
}

const NUMBER = /^-?\d+(?:\.(\d+))?(?:e[+-]?\d+)?$/i;
const DATE_TIME = /^(\d{4}-\d\d-\d\d)(?:[ T](\d\d:\d\d:\d\d)(\.\d+)?)?(?:\+00|Z)?$/;

function plainTime(text: string): string {
  return text.replace(DATE_TIME, (_, day: string, time = '00:00:00', fraction = '') => {
    return `${day} ${time as string} ${Number(fraction)}`;
  });
}

/** A driver spells a value its own way: 4.9 for the DECIMAL '4.90', 't' for 1, a time with its zone. */
function meansTheSame(ours: unknown, drivers: unknown): boolean {
  if (ours === null || drivers === null) return ours === drivers;
  if (ours instanceof Uint8Array || drivers instanceof Uint8Array) {
    const bytes = (value: unknown) => Buffer.from(value instanceof Uint8Array ? value : String(value));
    return bytes(ours).equals(bytes(drivers));
  }
  const [our, their] = [ours, drivers].map(String) as [string, string];
  if (our === their.trimEnd() || plainTime(our) === plainTime(their)) return true;
  if (their === 't' || their === 'f') return ours === Number(their === 't');
  const number = NUMBER.exec(our);
  if (!number || !NUMBER.test(their) || typeof ours === 'bigint') return false;
  // A DECIMAL is rounded to its scale; a FLOAT has about seven digits.
  const isFraction = typeof ours === 'number' && !Number.isInteger(ours);
  const rounding = typeof ours === 'string' ? 0.500001 * 10 ** -(number[1]?.length ?? 0) : 0;
  return Math.abs(Number(our) - Number(their)) <= (isFraction ? Math.abs(ours) * 1e-6 : rounding);
}

/** Compares by position. The engine ran the same text for both, so it gave them in the same order. */
export function matchesDriverRows(ours: readonly unknown[][], drivers: readonly unknown[][]): boolean {
  return (
    ours.length === drivers.length &&
    ours.every((row, index) => row.every((value, column) => meansTheSame(value, drivers[index]![column])))
  );
}
