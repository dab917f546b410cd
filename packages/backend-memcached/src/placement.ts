/**
 * Consistent hashing by highest random weight: a key belongs to the server that scores highest with it. Adding or
 * removing a server moves only that server's share. Processes must agree on the result, so it can never change.
 */
export function createPlacement(serverNames: readonly string[]): (key: string) => number {
  if (serverNames.length === 1) return () => 0;
  const seeds = serverNames.map((name) => mix(hash(name)));
  return (key) => {
    const keyHash = hash(key);
    let winner = 0;
    let highest = -1;
    for (let index = 0; index < seeds.length; index++) {
      const score = mix(keyHash ^ seeds[index]!) >>> 0;
      if (score <= highest) continue;
      highest = score;
      winner = index;
    }
    return winner;
  };
}

/** FNV-1a. */
function hash(text: string): number {
  let state = 0x811c9dc5 | 0;
  for (let index = 0; index < text.length; index++) state = Math.imul(state ^ text.charCodeAt(index), 0x01000193);
  return state;
}

/** MurmurHash3's finalizer: each bit of the input reaches every bit of the output. */
function mix(value: number): number {
  value = Math.imul(value ^ (value >>> 16), 0x85ebca6b);
  value = Math.imul(value ^ (value >>> 13), 0xc2b2ae35);
  return value ^ (value >>> 16);
}
