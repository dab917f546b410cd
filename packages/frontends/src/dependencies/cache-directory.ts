import { RecentMap } from '@unstale/core';
import { randomId } from '../records/records.js';
import { DependencyList } from './dependency-list.js';
import type { TokenSource } from './token-source.js';

const PARSED_BYTES = 2 ** 24;

/** The caches of one manager, by name. An entry may depend on the tokens of any of them. */
export class CacheDirectory {
  /** Tells this manager from those of other processes. */
  readonly id = randomId();
  /** Counts the manager's invalidations and stored loads. */
  sequence = 0;
  /** Counts the new deadlines that the manager has seen for timed tokens. */
  deadlinesSeen = 0;
  readonly #sources = new Map<string, TokenSource>();
  readonly #parsed = new RecentMap<DependencyList>(PARSED_BYTES, (_text, list) => list.size);

  /** `open` builds the named cache, and does nothing if there is none. */
  constructor(
    readonly tracksDependencies: boolean,
    private readonly open: (name: string) => void,
  ) {}

  add(source: TokenSource): void {
    this.#sources.set(source.name, source);
  }

  find(name: string): TokenSource | undefined {
    if (!this.#sources.has(name)) this.open(name);
    return this.#sources.get(name);
  }

  parse(text: string): DependencyList {
    let list = this.#parsed.get(text);
    if (!list) this.#parsed.set(text, (list = DependencyList.parse(text, (name) => this.find(name))));
    return list;
  }
}
