import type { BorrowedTokens } from '@unstale/core';
import type { TokenSource } from './token-source.js';

/** The tokens of one cache that an entry depends on. */
export interface TokenGroup {
  readonly cache: string;
  /** Whether the cache lived in the memory of the process that loaded the entry. */
  readonly inMemory: boolean;
  /** Backend keys without the namespace. */
  readonly names: readonly string[];
  /** `undefined` if this manager has no such cache, or keeps it in another kind of place. */
  readonly source: TokenSource | undefined;
  readonly tokenKeys: readonly string[];
  /** Those of timed tags, if there are any. */
  readonly timedKeys: readonly string[] | undefined;
}

/** What a loaded entry read, with the ids that those tokens had. */
export interface Dependencies {
  readonly list: DependencyList;
  /** One for each token of the list, in order. */
  readonly ids: readonly number[];
  /**
   * Pairs of a manager's id and its sequence number: the entry is newer than that manager's invalidations up to that
   * number. Only tokens in memory need this, since no other process can read them.
   */
  readonly newerThan: readonly number[];
  /** This manager's sequence number at which the entry was last found valid without asking a backend. */
  checkedAt: number;
}

type StoredGroup = readonly [cache: string, inMemory: 0 | 1, names: readonly string[]];

/** The strings of one name, its id, and its places in the arrays. */
const TOKEN_OVERHEAD = 120;

/** The names of an entry's dependencies, with their backend keys and sizes computed once. */
export class DependencyList {
  readonly groups: readonly TokenGroup[];
  readonly count: number;
  /** Whether all tokens are in this process's memory, so that a check is synchronous. */
  readonly inMemory: boolean;
  /** Whether a token in memory has a deadline, so that a check does not hold for long. */
  readonly timedInMemory: boolean;
  /** Estimated bytes on the heap. */
  readonly size: number;
  #text: string | undefined;

  constructor(stored: readonly StoredGroup[], find: (cache: string) => TokenSource | undefined) {
    this.groups = stored.map(([cache, flag, names]) => {
      const [found, inMemory] = [find(cache), flag === 1];
      const source = found && (found.memory !== undefined) === inMemory ? found : undefined;
      const namespace = source?.storage.keyspace.namespace;
      const tokenKeys = namespace ? names.map((name) => namespace + name) : names;
      return { cache, inMemory, names, source, tokenKeys, timedKeys: source?.storage.keyspace.timedAmong(tokenKeys) };
    });
    this.count = this.groups.reduce((count, { names }) => count + names.length, 0);
    this.inMemory = this.groups.every(({ source }) => source?.memory);
    this.timedInMemory = this.groups.some(({ inMemory, timedKeys }) => inMemory && timedKeys);
    this.size = this.groups.reduce(
      (size, { tokenKeys }) => tokenKeys.reduce((sum, key) => sum + TOKEN_OVERHEAD + key.length * 3, size + 200),
      200,
    );
  }

  static parse(text: string, find: (cache: string) => TokenSource | undefined): DependencyList {
    const list = new DependencyList(JSON.parse(text) as StoredGroup[], find);
    list.#text = text;
    return list;
  }

  /** The list as JSON, as it is stored. */
  get text(): string {
    return (this.#text ??= JSON.stringify(this.groups.map((group) => [group.cache, +group.inMemory, group.names])));
  }

  /** The tokens that memory backends must keep for as long as the entry is in memory too. */
  borrowedTokens(): BorrowedTokens[] {
    return this.groups.flatMap(({ source, tokenKeys }) => {
      if (!source?.memory) return [];
      return { store: source.memory, tokenKeys: tokenKeys.filter((key) => source.storage.keyspace.isToken(key)) };
    });
  }
}
