const MAX_DEADLINES = 256;

/**
 * The latest deadline that this process has seen for each timed token of one cache. A local copy may rely only on one
 * that was seen before its read began: a read is not atomic, so it may find a later deadline beside an older tag.
 */
export class SeenDeadlines {
  readonly #seen = new Map<string, { deadline: number; since: number }>();

  /** `counter` is common to the caches of a manager, and orders these sightings and the starts of reads. */
  constructor(private readonly counter: { deadlinesSeen: number }) {}

  get count(): number {
    return this.counter.deadlinesSeen;
  }

  note(tokenKey: string, deadline: number): void {
    if (deadline <= (this.#seen.get(tokenKey)?.deadline ?? 0)) return;
    if (this.#seen.size >= MAX_DEADLINES) this.#seen.clear();
    this.#seen.set(tokenKey, { deadline, since: ++this.counter.deadlinesSeen });
  }

  /** The first of the tokens' deadlines, as they were known at `count`. It is 0 if one has been seen only since. */
  firstOf(tokenKeys: readonly string[] | undefined, count: number): number {
    let first = Infinity;
    for (const key of tokenKeys ?? []) {
      const seen = this.#seen.get(key);
      first = Math.min(first, seen && seen.since <= count ? seen.deadline : 0);
    }
    return first;
  }
}
