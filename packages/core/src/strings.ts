/**
 * V8 lets a substring keep its whole parent alive, so a string that is kept for long is copied first. Joining gives a
 * flat copy, which a Map compares twice as fast as a slice.
 */
export function detach(text: string): string {
  return text.length < 13 ? text : [text[0], text.slice(1)].join('');
}

/** FNV-1a, cut to 30 bits so that V8 holds it as a small integer. For tables in which a collision is harmless. */
export function quickHash(text: string): number {
  let hash = 0x811c9dc5;
  for (let index = 0; index < text.length; index++) hash = Math.imul(hash ^ text.charCodeAt(index), 0x01000193);
  return (hash ^ (hash >>> 15)) & 0x3fffffff;
}
