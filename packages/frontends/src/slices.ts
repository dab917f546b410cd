/** A batch up to this size is handled at once. Its working data takes about a kilobyte for each item. */
const MAX_WHOLE_BATCH = 50_000;
const SLICE_LENGTH = 10_000;

export const needsSlicing = (items: readonly unknown[]): boolean => items.length > MAX_WHOLE_BATCH;

/** Works through a large batch one slice at a time, so that memory does not grow with its size. Stops at a failure. */
export async function forEachSlice<Item>(items: readonly Item[], work: (slice: Item[]) => unknown): Promise<void> {
  for (let start = 0; start < items.length; start += SLICE_LENGTH) await work(items.slice(start, start + SLICE_LENGTH));
}

/** Like `forEachSlice`, for work that gives a result for each item. */
export async function mapSlices<Item, Result>(
  items: readonly Item[],
  work: (slice: Item[]) => Promise<Result[]>,
): Promise<Result[]> {
  const results: Result[] = [];
  await forEachSlice(items, async (slice) => results.push(...(await work(slice))));
  return results;
}
