const SLICE_LENGTH = 65_536;

const doubled = (character: string): string => character + character;

/**
 * Replaces each character that the global pattern matches, by default with two of it. It works in slices, since one call
 * of `replace` takes some 50 bytes of heap for each match, and a dumped value can have millions.
 */
export function escapeCharacters(text: string, pattern: RegExp, escape = doubled): string {
  let escaped = '';
  for (let at = 0; at < text.length; at += SLICE_LENGTH) {
    escaped += text.slice(at, at + SLICE_LENGTH).replace(pattern, escape);
  }
  return escaped;
}
