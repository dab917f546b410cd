import { type Present, toText } from './scalar.js';

export const MAX_INTEGER = 2n ** 63n - 1n;
export const MIN_INTEGER = -(2n ** 63n);

const LEADING_NUMBER = /^\s*([-+]?)(?=\.?\d)(\d*)(?:\.(\d*))?(?:e([-+]?\d+))?/i;

/** No type holds more digits than this on either side of the point. */
const MAX_DIGITS = 100;

export function clamp(value: bigint, low = MIN_INTEGER, high = MAX_INTEGER): bigint {
  return value < low ? low : value > high ? high : value;
}

export function isNumberText(text: string): boolean {
  return LEADING_NUMBER.exec(text)?.[0].length === text.trimEnd().length;
}

/** Text counts as the number that it starts with, or 0. */
export function toDouble(value: Present): number {
  if (typeof value === 'number' || typeof value === 'bigint') return Number(value);
  const number = Number(LEADING_NUMBER.exec(toText(value))?.[0] ?? 0);
  return Number.isFinite(number) ? number : Math.sign(number) * Number.MAX_VALUE;
}

/** Text is cut at its first non-digit; a double goes to the nearest even integer. */
export function toInteger(value: Present): bigint {
  if (typeof value === 'bigint') return value;
  if (typeof value === 'number') {
    const rounded = Math.round(value);
    return clamp(BigInt(Math.abs(value % 1) === 0.5 && rounded % 2 !== 0 ? rounded - 1 : rounded));
  }
  const [, sign, digits] = /^\s*([-+]?)0*(\d{0,21})/.exec(toText(value))!;
  return clamp(BigInt(sign === '-' ? `-0${digits}` : digits!), MIN_INTEGER, 2n ** 64n - 1n);
}

export type Rounding = 'nearest' | 'floor' | 'ceiling' | 'inwards';

/** The value times 10 to the `scale`, worked out on its decimal digits. Halves go away from zero. */
export function scaled(value: Present, scale: number, rounding: Rounding = 'nearest'): bigint {
  const [, sign, whole = '', fraction = '', exponent = '0'] = LEADING_NUMBER.exec(toText(value)) ?? [];
  const digits = (whole + fraction).replace(/^0+/, '');
  const point = Math.min(digits.length - fraction.length + Number(exponent), MAX_DIGITS) + scale;
  const dropped = point < 0 ? `0${digits}` : digits.slice(point);
  const negative = sign === '-';
  const away =
    rounding === 'nearest' ? dropped >= '5' : rounding === (negative ? 'floor' : 'ceiling') && /[1-9]/.test(dropped);
  const size = (point > 0 ? BigInt(digits.slice(0, point).padEnd(point, '0')) : 0n) + (away ? 1n : 0n);
  return negative ? -size : size;
}

export function toDecimalText(value: Present, scale: number): string {
  const units = scaled(value, scale);
  const digits = String(units < 0n ? -units : units).padStart(scale + 1, '0');
  const point = digits.length - scale;
  return (units < 0n ? '-' : '') + digits.slice(0, point) + (scale > 0 ? `.${digits.slice(point)}` : '');
}

/**
 * SQLite computes decimals as doubles. Rounding to 15 digits removes the binary error that would otherwise decide a
 * tie.
 */
export function withoutNoise(value: Present): Present {
  return typeof value === 'number' && !Number.isInteger(value) ? value.toPrecision(15) : value;
}
