const PRINTABLE_PREFIX = /^[ -~]{0,64}/;
const LAST = '\u{10ffff}';

/**
 * The ranges of an index that ignores ASCII case, which together hold every text whose utf8mb4_general_ci key is `key`.
 * Such a text either spells the key in ASCII, perhaps with trailing spaces, or does so up to its first other character.
 */
export function caselessRanges(key: string): [from: string, to: string][] {
  const prefix = PRINTABLE_PREFIX.exec(key)![0];
  const ranges = [...prefix].map((_, at): [string, string] => [
    `${prefix.slice(0, at)}\x80`,
    prefix.slice(0, at) + LAST,
  ]);
  return [...ranges, [prefix, prefix + (prefix === key ? '!' : LAST)]];
}
