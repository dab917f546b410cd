import assert from 'node:assert/strict';

interface Version {
  readonly key: string;
  readonly tags: readonly string[];
  /** When its `set` resolved or its loader began. */
  createdAt: number;
}

interface Invalidation {
  readonly covers: (version: Version) => boolean;
  readonly startedAt: number;
  readonly resolvedAt: number;
}

/**
 * Records the order of concurrent calls, and asserts that no read returns a value invalidated before the read began.
 */
export class History {
  hits = 0;
  readonly #versions: Version[] = [];
  readonly #invalidations: Invalidation[] = [];
  #time = 0;

  /** Returns a unique value for a loader that begins now. */
  loaded(key: string, tags: readonly string[]): number {
    return this.#versions.push({ key, tags, createdAt: ++this.#time }) - 1;
  }

  async set(key: string, tags: readonly string[], run: (value: number) => Promise<void>): Promise<void> {
    const version = { key, tags, createdAt: Infinity };
    const value = this.#versions.push(version) - 1;
    await this.invalidate(
      (other) => other.key === key,
      () => run(value),
    );
    version.createdAt = ++this.#time;
  }

  async invalidate(covers: Invalidation['covers'], run: () => Promise<void>): Promise<void> {
    const startedAt = ++this.#time;
    await run();
    this.#invalidations.push({ covers, startedAt, resolvedAt: ++this.#time });
  }

  async read(keys: readonly string[], run: () => Promise<unknown[]>): Promise<void> {
    const startedAt = ++this.#time;
    for (const [index, value] of (await run()).entries()) {
      if (value === undefined) continue;
      const version = this.#versions[value as number];
      assert.equal(version?.key, keys[index], 'A read gave the value of another key.');
      const stale = this.#invalidations.some(
        (by) => by.resolvedAt < startedAt && version!.createdAt < by.startedAt && by.covers(version!),
      );
      assert.ok(!stale, `A read of "${keys[index]}" gave a value that had been invalidated.`);
      if (version!.createdAt < startedAt) this.hits++;
    }
  }
}
