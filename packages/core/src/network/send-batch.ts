import { BackendRefusal } from './backend-refusal.js';

/** A slice is full at this weight, so that one request neither stalls the server nor outlasts its deadline. */
export const MAX_SLICE_WEIGHT = 500;
const BYTES_PER_WEIGHT = 4096;

/** Estimates the cost of sending a record: 1, plus 1 for every 4 KiB of its value. */
export function recordWeight({ value }: { readonly value?: Buffer | undefined }): number {
  return 1 + (value?.length ?? 0) / BYTES_PER_WEIGHT;
}

export interface BatchOptions<Item, Target, Result> {
  /** The server, or other destination, that the item belongs to. */
  targetOf(item: Item): Target;
  /** Default: every item weighs 1. */
  weightOf?(item: Item): number;
  /** Sends one slice. Resolves with a result for each item, or with an empty array if the command has no results. */
  send(target: Target, items: Item[], weight: number): Promise<Result[]>;
  /** If given, the batch succeeds when at least one slice does, and the items of failed slices give `undefined`. */
  onPartialFailure?(error: unknown): void;
}

interface Slice<Item, Target> {
  readonly target: Target;
  readonly items: Item[];
  readonly positions: number[];
  weight: number;
}

/**
 * Groups the items by server, and sends each group in slices of limited weight. Settles once every slice has, with the
 * results in the order of `items`, which must not be empty.
 */
export function sendBatch<Item, Target, Result>(
  items: readonly Item[],
  options: BatchOptions<NoInfer<Item>, Target, Result>,
): Promise<Result[]> {
  const slices = sliceBatch(items, options);
  if (slices.length > 1) return sendSlices(slices, items.length, options);
  const { target, items: all, weight } = slices[0]!;
  return options.send(target, all, weight);
}

async function sendSlices<Item, Target, Result>(
  slices: readonly Slice<Item, Target>[],
  length: number,
  options: BatchOptions<Item, Target, Result>,
): Promise<Result[]> {
  const outcomes = await Promise.allSettled(
    slices.map((slice) => options.send(slice.target, slice.items, slice.weight)),
  );
  const failures = outcomes.filter((outcome) => outcome.status === 'rejected');
  if (failures.length > 0) {
    // After a refusal we know that the request had no effect. After any other failure we do not, so report that first.
    const reason: unknown = (failures.find(({ reason }) => !(reason instanceof BackendRefusal)) ?? failures[0]!).reason;
    if (!options.onPartialFailure || failures.length === slices.length) throw reason;
    options.onPartialFailure(reason);
  }
  const results = new Array<Result>(length).fill(undefined as Result);
  outcomes.forEach((outcome, index) => {
    if (outcome.status === 'rejected') return;
    const { positions } = slices[index]!;
    outcome.value.forEach((result, offset) => (results[positions[offset]!] = result));
  });
  return results;
}

function sliceBatch<Item, Target>(
  items: readonly Item[],
  options: BatchOptions<Item, Target, unknown>,
): Slice<Item, Target>[] {
  const slices: Slice<Item, Target>[] = [];
  const filling = new Map<Target, Slice<Item, Target>>();
  items.forEach((item, position) => {
    const target = options.targetOf(item);
    let slice = filling.get(target);
    if (slice === undefined || slice.weight >= MAX_SLICE_WEIGHT) {
      slices.push((slice = { target, items: [], positions: [], weight: 0 }));
      filling.set(target, slice);
    }
    slice.items.push(item);
    slice.positions.push(position);
    slice.weight += options.weightOf?.(item) ?? 1;
  });
  return slices;
}
