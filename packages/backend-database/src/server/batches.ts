import type { RowId } from './rows.js';

/** Keeps a statement well below MySQL's limits on packets and parameters. */
const MAX_BATCH_WEIGHT = 500;

/** One call of the backend. Calls of one kind can share a statement. */
export interface Call<Item = unknown> {
  readonly kind: 'read' | 'put' | 'delete' | 'swap' | 'scan';
  readonly ids: readonly RowId[];
  readonly items: readonly Item[];
  readonly weight: number;
  readonly deadline: number;
}

/**
 * Groups calls of the same kind, without changing the order of the writes to any row, or that of any two deletions.
 * Reads come last, so they see every write that was made before them.
 */
export function toBatches<Waiting extends Call>(calls: readonly Waiting[]): Waiting[][] {
  const batches: { readonly calls: Waiting[]; weight: number }[] = [];
  const lastOfKind = new Map<Call['kind'], number>();
  const lastOfRow = new Map<RowId, number>();
  const isRead = (call: Call) => call.kind === 'read';
  for (const call of [...calls.filter((call) => !isRead(call)), ...calls.filter(isRead)]) {
    let index = lastOfKind.get(call.kind) ?? -1;
    const isFull = index < 0 || call.kind === 'scan' || batches[index]!.weight + call.weight > MAX_BATCH_WEIGHT;
    if (isFull || (!isRead(call) && call.ids.some((id) => (lastOfRow.get(id) ?? -1) >= index))) {
      lastOfKind.set(call.kind, (index = batches.push({ calls: [], weight: 0 }) - 1));
    }
    batches[index]!.calls.push(call);
    batches[index]!.weight += call.weight;
    if (!isRead(call)) for (const id of call.ids) lastOfRow.set(id, index);
  }
  return batches.map((batch) => batch.calls);
}
