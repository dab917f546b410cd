import { BackendRefusal } from './backend-refusal.js';

/** The most that one request carries, so that it neither stalls the server nor outlasts its deadline. */
export const SLICE_WEIGHT = 500;
const BYTES_PER_WEIGHT = 4096;

/** A measure of the work that a record causes: 1, and more for a large value. */
export function weigh({ value }: { readonly value?: Buffer | undefined }): number {
  return 1 + (value?.length ?? 0) / BYTES_PER_WEIGHT;
}

export interface ScatterPlan<Item, Target, Result> {
  targetOf(item: Item): Target;
  /** Without it, every item weighs 1. */
  weightOf?(item: Item): number;
  /** A result for each item, or none at all. */
  send(target: Target, items: Item[], weight: number): Promise<Result[]>;
  /** With it, a batch succeeds as long as one slice does, and the items of the others give `undefined`. */
  onPartialFailure?(error: unknown): void;
}

interface Slice<Item, Target> {
  readonly target: Target;
  readonly items: Item[];
  readonly positions: number[];
  weight: number;
}

/** Sends a batch to its servers in slices, and gives the results in the batch's order once all have settled. */
export function scatter<Item, Target, Result>(
  items: readonly Item[],
  plan: ScatterPlan<NoInfer<Item>, Target, Result>,
): Promise<Result[]> {
  const slices = cut(items, plan);
  if (slices.length > 1) return gather(slices, items.length, plan);
  const { target, items: all, weight } = slices[0]!;
  return plan.send(target, all, weight);
}

async function gather<Item, Target, Result>(
  slices: readonly Slice<Item, Target>[],
  length: number,
  plan: ScatterPlan<Item, Target, Result>,
): Promise<Result[]> {
  const outcomes = await Promise.allSettled(slices.map((slice) => plan.send(slice.target, slice.items, slice.weight)));
  const failures = outcomes.filter((outcome) => outcome.status === 'rejected');
  if (failures.length > 0) {
    // A refusal says that nothing is in doubt, so any other failure matters more.
    const reason: unknown = (failures.find(({ reason }) => !(reason instanceof BackendRefusal)) ?? failures[0]!).reason;
    if (!plan.onPartialFailure || failures.length === slices.length) throw reason;
    plan.onPartialFailure(reason);
  }
  const results = new Array<Result>(length).fill(undefined as Result);
  outcomes.forEach((outcome, index) => {
    if (outcome.status === 'rejected') return;
    const { positions } = slices[index]!;
    outcome.value.forEach((result, offset) => (results[positions[offset]!] = result));
  });
  return results;
}

function cut<Item, Target>(items: readonly Item[], plan: ScatterPlan<Item, Target, unknown>): Slice<Item, Target>[] {
  const slices: Slice<Item, Target>[] = [];
  const filling = new Map<Target, Slice<Item, Target>>();
  items.forEach((item, position) => {
    const target = plan.targetOf(item);
    let slice = filling.get(target);
    if (slice === undefined || slice.weight >= SLICE_WEIGHT) {
      slices.push((slice = { target, items: [], positions: [], weight: 0 }));
      filling.set(target, slice);
    }
    slice.items.push(item);
    slice.positions.push(position);
    slice.weight += plan.weightOf?.(item) ?? 1;
  });
  return slices;
}
