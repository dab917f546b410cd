import { quickHash } from '@unstale/core';

export interface Queued {
  readonly key: string;
  size: number;
  /** Reads since it was last considered for eviction, up to `MAX_USES`. */
  uses: number;
  queue: Fifo | undefined;
  older: Queued | undefined;
  newer: Queued | undefined;
}

export const MAX_USES = 3;

export class Fifo {
  oldest: Queued | undefined;
  #newest: Queued | undefined;
  bytes = 0;
  count = 0;

  push(node: Queued): void {
    node.queue = this;
    node.older = this.#newest;
    node.newer = undefined;
    if (this.#newest) this.#newest.newer = node;
    else this.oldest = node;
    this.#newest = node;
    this.bytes += node.size;
    this.count++;
  }

  remove(node: Queued): void {
    if (node.older) node.older.newer = node.newer;
    else this.oldest = node.newer;
    if (node.newer) node.newer.older = node.older;
    else this.#newest = node.older;
    node.queue = node.older = node.newer = undefined;
    this.bytes -= node.size;
    this.count--;
  }
}

/**
 * Picks what to evict, after S3-FIFO (Yang et al., 2023). New entries wait in a probation queue and move to the main
 * one only if they are read, so a scan cannot push out the working set, and a hit costs one counter.
 */
export class EvictionQueue {
  readonly #probation = new Fifo();
  readonly #main = new Fifo();
  /** Hashes of keys lately evicted from probation. One that comes back skips it. */
  #ghosts = new Int32Array(64);

  get count(): number {
    return this.#probation.count + this.#main.count;
  }

  add(node: Queued): void {
    const hash = quickHash(node.key) + 1;
    (this.#ghosts[hash % this.#ghosts.length] === hash ? this.#main : this.#probation).push(node);
  }

  /** The next victim, which is never `protectedNode`. It stays queued until it is removed. */
  victim(protectedNode: Queued): Queued | undefined {
    const [probation, main] = [this.#probation, this.#main];
    while (this.count > (protectedNode.queue ? 1 : 0)) {
      const hasNoVictim = (queue: Fifo) => queue.count === (protectedNode.queue === queue ? 1 : 0);
      const fromMain = hasNoVictim(probation) || (!hasNoVictim(main) && probation.bytes * 9 < main.bytes);
      const queue = fromMain ? main : probation;
      const node = queue.oldest!;
      if (node.uses === 0 && node !== protectedNode) {
        if (!fromMain) this.#rememberEvicted(node.key);
        return node;
      }
      queue.remove(node);
      node.uses = fromMain ? Math.max(node.uses - 1, 0) : 0;
      main.push(node);
    }
    return undefined;
  }

  #rememberEvicted(key: string): void {
    if (this.#ghosts.length < this.count) this.#ghosts = new Int32Array(Math.ceil(this.count * 1.5));
    const hash = quickHash(key) + 1;
    this.#ghosts[hash % this.#ghosts.length] = hash;
  }
}
