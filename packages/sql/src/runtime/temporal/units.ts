import { DAY, HOUR, MINUTE, SECOND } from './calendar.js';

/** The size of each field of a unit in months, largest first. */
export const MONTH_UNITS: Readonly<Record<string, readonly number[]>> = {
  YEAR: [12],
  QUARTER: [3],
  MONTH: [1],
  YEAR_MONTH: [12, 1],
};

/** The size of each field of a unit in microseconds, largest first. */
export const CLOCK_UNITS: Readonly<Record<string, readonly number[]>> = {
  WEEK: [7 * DAY],
  DAY: [DAY],
  HOUR: [HOUR],
  MINUTE: [MINUTE],
  SECOND: [SECOND],
  MICROSECOND: [1],
  DAY_HOUR: [DAY, HOUR],
  DAY_MINUTE: [DAY, HOUR, MINUTE],
  DAY_SECOND: [DAY, HOUR, MINUTE, SECOND],
  DAY_MICROSECOND: [DAY, HOUR, MINUTE, SECOND, 1],
  HOUR_MINUTE: [HOUR, MINUTE],
  HOUR_SECOND: [HOUR, MINUTE, SECOND],
  HOUR_MICROSECOND: [HOUR, MINUTE, SECOND, 1],
  MINUTE_SECOND: [MINUTE, SECOND],
  MINUTE_MICROSECOND: [MINUTE, SECOND, 1],
  SECOND_MICROSECOND: [SECOND, 1],
};

/** More months or microseconds than lie between any two dates, yet few enough for 64 bits. */
export const LARGEST_AMOUNT = 10n ** 18n;

export function fieldsOf(unit: string): readonly number[] {
  return MONTH_UNITS[unit] ?? CLOCK_UNITS[unit]!;
}

/** Reads the '1 2:30' of a unit with several fields. Any text separates numbers, and missing ones are the leftmost. */
export function readAmount(text: string, unit: string): bigint | undefined {
  const sizes = fieldsOf(unit);
  const numbers: string[] = text.match(/\d+/g) ?? [];
  if (numbers.length > sizes.length) return undefined;
  let amount = 0n;
  for (const [at, number] of numbers.reverse().entries()) {
    const isFraction = at === 0 && unit.endsWith('MICROSECOND');
    amount += BigInt(isFraction ? number.padEnd(6, '0').slice(0, 6) : number) * BigInt(sizes.at(-1 - at)!);
  }
  if (amount > LARGEST_AMOUNT) return undefined;
  return /^ *-/.test(text) ? -amount : amount;
}
