/** A value as conversions see it. A `number` is always a double, and dates are MySQL's text. */
export type Scalar = null | bigint | number | string | Uint8Array;

export type Present = Exclude<Scalar, null>;

/** A double as MariaDB prints it. */
export function formatDouble(value: number): string {
  const size = Math.abs(value);
  if (size !== 0 && (size >= 1e15 || size < 1e-15)) return value.toExponential().replace('e+', 'e');
  if (size === 0 || size >= 1e-6) return String(value);
  const [digits, exponent] = size.toExponential().split('e-') as [string, string];
  return `${value < 0 ? '-' : ''}0.${'0'.repeat(Number(exponent) - 1)}${digits.replace('.', '')}`;
}

export function toText(value: Present): string {
  if (typeof value === 'string') return value;
  if (typeof value === 'object') return toBytes(value).toString('utf8');
  return typeof value === 'number' ? formatDouble(value) : String(value);
}

export function toBytes(value: Present): Buffer {
  return typeof value === 'object'
    ? Buffer.from(value.buffer, value.byteOffset, value.byteLength)
    : Buffer.from(toText(value));
}

export function trimSpaces(text: string): string {
  let end = text.length;
  while (text.charCodeAt(end - 1) === 32) end--;
  return text.slice(0, end);
}
