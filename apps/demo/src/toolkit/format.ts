const threeDigits = new Intl.NumberFormat('en-US', { minimumSignificantDigits: 3, maximumSignificantDigits: 3 });

/** Writes a value in the largest of the units, each 1,000 times the one before, that keeps it at 1 or more. */
function scaled(value: number, units: readonly string[]): string {
  let step = 0;
  for (; step < units.length - 1 && Math.abs(value) >= 999.5; step++) value /= 1000;
  return `${threeDigits.format(value)}${units[step]}`;
}

export const formatDuration = (seconds: number): string => scaled(seconds * 1e9, [' ns', ' µs', ' ms', ' s']);
export const formatRate = (perSecond: number): string => scaled(perSecond, ['/s', 'k/s', 'M/s']);
export const formatBytes = (bytes: number): string =>
  bytes < 999.5 ? `${Math.round(bytes)} B` : scaled(bytes, [' B', ' KB', ' MB', ' GB']);
export const formatCount = (count: number): string => count.toLocaleString('en-US');
export const formatShare = (share: number): string => `${(share * 100).toFixed(1)}%`;
export const formatRatio = (ratio: number): string => `${ratio < 1 ? ratio.toFixed(2) : threeDigits.format(ratio)}×`;

/** Makes text safe between tags and in quoted attributes, of HTML and of SVG. */
export function escapeMarkup(text: string): string {
  return text.replace(/[&<>"']/g, (character) => `&#${character.charCodeAt(0)};`);
}
