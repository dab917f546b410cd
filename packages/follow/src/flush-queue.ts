import type { Changes, ChangeStream, CommitId } from './stream.js';
import { serial } from './waiting.js';

interface Batch {
  readonly changes: Changes;
  ids: CommitId[];
}

/**
 * Gathers the commits that arrive during one flush into the next. A commit can be in the log before other sessions see
 * it, as while it waits for a standby. The cache may then be refilled with the old rows, so it is flushed again.
 */
export class FlushQueue {
  #next: Batch | undefined;
  /** Each has a transaction that is still committing, so there are no more than the server has sessions. */
  #notYetVisible: Batch[] = [];
  readonly #inTurn = serial();

  constructor(
    private readonly stream: Pick<ChangeStream, 'visibility'>,
    private readonly newChanges: () => Changes,
    private readonly invalidate: (changes: Changes) => Promise<void>,
  ) {}

  /** Says whether this began a new batch, which then needs a `flush`. */
  add(changes: Changes, ids: readonly CommitId[] = []): boolean {
    const isFirst = !this.#next;
    const batch = (this.#next ??= { changes: this.newChanges(), ids: [] });
    if (changes.schema) batch.changes.addSchema();
    else if (changes.tables === 'all') batch.changes.add('all');
    else batch.changes.add([...(changes.tables ?? [])], changes.tags);
    for (const id of ids) batch.ids.push(id);
    return isFirst;
  }

  /** Resolves once every commit that was added, and was visible before the call, has been flushed since it was. */
  flush(): Promise<void> {
    return this.#inTurn(async () => {
      const latest = this.#next;
      this.#next = undefined;
      const batches = latest ? [...this.#notYetVisible, latest] : this.#notYetVisible;
      const isVisible = batches.some(({ ids }) => ids.length > 0) ? await this.stream.visibility() : () => true;
      for (const batch of batches) {
        const hidden = batch.ids.filter((id) => !isVisible(id));
        if (batch === latest || hidden.length < batch.ids.length) await this.invalidate(batch.changes);
        batch.ids = hidden;
      }
      this.#notYetVisible = batches.filter(({ ids }) => ids.length > 0);
    });
  }
}
