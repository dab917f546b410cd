/** The value that the given share of the samples does not exceed (nearest rank). */
export function percentile(samples: ArrayLike<number>, share: number): number {
  const sorted = Float64Array.from(samples).sort();
  return sorted[Math.max(0, Math.ceil(share * sorted.length) - 1)] ?? NaN;
}

export function median(samples: ArrayLike<number>): number {
  const sorted = Float64Array.from(samples).sort();
  const middle = (sorted.length - 1) / 2;
  return sorted.length === 0 ? NaN : (sorted[Math.floor(middle)]! + sorted[Math.ceil(middle)]!) / 2;
}

/** Half the range of the samples, as a share of their median. */
export function spread(samples: readonly number[]): number {
  const range = Math.max(...samples) - Math.min(...samples);
  return range === 0 ? 0 : range / 2 / median(samples);
}

/** The order of turns in a round. It shifts by one each round, so that nobody always goes first. */
export function turnsOf<Item>(items: readonly Item[], round: number): Item[] {
  const first = round % items.length;
  return [...items.slice(first), ...items.slice(0, first)];
}
