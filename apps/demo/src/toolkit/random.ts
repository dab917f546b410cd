/** Gives a number from 0 up to, but not including, 1. */
export type Random = () => number;

const MODULUS = 2 ** 31 - 1;

/** A Lehmer generator: the same seed gives the same data on every machine. */
export function seededRandom(seed: number): Random {
  // Scrambled, or neighbouring seeds would begin with nearly the same numbers.
  let state = ((Math.imul(seed + 1, 0x9e3779b1) >>> 1) % (MODULUS - 1)) + 1;
  return () => {
    state = (state * 48_271) % MODULUS;
    return (state - 1) / (MODULUS - 1);
  };
}

/** A whole number from `least` to `most`, both included. */
export function between(random: Random, least: number, most: number): number {
  return least + Math.floor(random() * (most - least + 1));
}

export function pick<Item>(random: Random, items: readonly Item[]): Item {
  return items[between(random, 0, items.length - 1)]!;
}

/** Draws ranks below `count`, where rank r is 1/(r + 1) as likely as rank 0: how visitors spread over pages. */
export function zipf(random: Random, count: number): () => number {
  let total = 0;
  const cumulative = Float64Array.from({ length: count }, (_, rank) => (total += 1 / (rank + 1)));
  return () => {
    const point = random() * total;
    let [low, high] = [0, count - 1];
    while (low < high) {
      const middle = (low + high) >>> 1;
      if (cumulative[middle]! <= point) low = middle + 1;
      else high = middle;
    }
    return low;
  };
}
