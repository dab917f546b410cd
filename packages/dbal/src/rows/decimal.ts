/** The digits that a double holds for certain. What follows them is the noise of binary arithmetic. */
const SURE_DIGITS = 15;

/** A number as MySQL prints a DECIMAL: no exponent, `scale` digits after the point, halves rounded away from zero. */
export function formatDecimal(value: string | number | bigint, scale: number | undefined): string {
  if (typeof value === 'number' && scale !== undefined && scale < SURE_DIGITS && Math.abs(value) < 1e15) {
    const text = value.toFixed(scale);
    if (text.length <= SURE_DIGITS && Number(text) === value) return text;
  }
  const text = typeof value === 'number' && !Number.isSafeInteger(value) ? withoutNoise(value) : String(value);
  const match = /^(-?)(\d+)(?:\.(\d*))?(?:e([+-]\d{1,3}))?$/.exec(text);
  if (!match) return text;
  const [, sign, whole, fraction = '', exponent = '0'] = match;
  const ownScale = fraction.length - Number(exponent);
  if (ownScale === scale && exponent === '0') return text;
  const wanted = scale ?? Math.max(ownScale, 0);
  const units = rescale(BigInt(whole! + fraction), wanted - ownScale);
  const digits = String(units).padStart(wanted + 1, '0');
  const unsigned = wanted === 0 ? digits : `${digits.slice(0, -wanted)}.${digits.slice(-wanted)}`;
  return units === 0n ? unsigned : sign! + unsigned;
}

function withoutNoise(value: number): string {
  return String(Number(value.toPrecision(SURE_DIGITS)));
}

function rescale(units: bigint, places: number): bigint {
  if (places >= 0) return units * 10n ** BigInt(places);
  const divisor = 10n ** BigInt(-places);
  return (units + divisor / 2n) / divisor;
}
