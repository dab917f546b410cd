import { chain, type MaybePromise, type NotStoredReason } from '@unstale/core';
import type { Entry } from '../records/records.js';
import type { TokenTable } from '../storage/token-table.js';
import type { CacheDirectory } from './cache-directory.js';
import { DependencyCheck } from './dependency-check.js';
import { DependencyList, type Dependencies } from './dependency-list.js';
import type { TokenSource } from './token-source.js';

/** Past this many tokens, a value depends on every write to the caches that it read most of. */
export const MAX_DEPENDENCIES = 1000;
/** No wider token can stand for keys that were missing, so a value that read more of them is not stored. */
export const MAX_MISSING_KEYS = 10_000;

type EntryRead = Pick<Entry, 'versions' | 'freshUntil'> & Partial<Pick<Entry, 'dependencies'>>;

/** What one loader has read so far: the id that each token had before the read that it covers. */
export class ReadSet {
  /** When the first entry that was read expires. */
  freshUntil = Infinity;
  /** Why the value must not be stored. The first reason stays. */
  refusal: NotStoredReason | undefined;
  #tokens: Map<TokenSource, Map<string, number>> | undefined;

  /** `startSequence` is the directory's sequence number before the first read. */
  constructor(
    private readonly directory: CacheDirectory,
    private readonly startSequence: number,
  ) {}

  get isEmpty(): boolean {
    return this.#tokens === undefined && this.refusal === undefined;
  }

  refuse(reason: NotStoredReason): void {
    this.refusal ??= reason;
  }

  countIn(source: TokenSource): number {
    return this.#tokens?.get(source)?.size ?? 0;
  }

  has(source: TokenSource, tokenKey: string): boolean {
    return this.#tokens?.get(source)?.has(tokenKey) ?? false;
  }

  add(source: TokenSource, tokenKey: string, id: number): void {
    let ids = (this.#tokens ??= new Map<TokenSource, Map<string, number>>()).get(source);
    if (!ids) this.#tokens.set(source, (ids = new Map<string, number>()));
    const known = ids.get(tokenKey);
    if (known === undefined || known === id) return void ids.set(tokenKey, id);
    // In memory, the two ids may come from two processes. NaN matches neither, so the invalidation log decides.
    if (source.memory) ids.set(tokenKey, NaN);
    else this.refuse('invalidated');
  }

  /** `tokens` is `undefined` if the backend failed. */
  addTokens(source: TokenSource, keys: readonly string[], tokens: TokenTable | undefined): void {
    if (!tokens) return this.refuse('unavailable');
    for (const key of keys) this.add(source, key, tokens.idOf(key) ?? NaN);
  }

  /** The entry's own dependencies are copied, so that checking a value never has to read another entry. */
  addEntry(source: TokenSource, { versions, dependencies, freshUntil }: EntryRead): void {
    versions.tagSet.tokenKeys.forEach((key, index) => this.add(source, key, versions.ids[index]!));
    this.freshUntil = Math.min(this.freshUntil, freshUntil);
    let index = 0;
    for (const group of dependencies?.list.groups ?? []) {
      for (const key of group.tokenKeys) this.add(group.source!, key, dependencies!.ids[index++]!);
    }
  }

  addAll(other: ReadSet): void {
    for (const [source, ids] of other.#tokens ?? []) for (const [key, id] of ids) this.add(source, key, id);
    this.freshUntil = Math.min(this.freshUntil, other.freshUntil);
    if (other.refusal) this.refuse(other.refusal);
  }

  /** Sets `refusal` if a token has changed, and otherwise makes them all last until `until`. It never fails. */
  check(until: number): MaybePromise<void> {
    const dependencies = this.toDependencies();
    if (!dependencies || this.refusal) return;
    const check = new DependencyCheck();
    check.request(dependencies.list);
    return chain(check.fetch(), () => {
      const validity = check.judge(dependencies);
      if (validity !== 'valid') return this.refuse(validity === 'unknown' ? 'unavailable' : 'invalidated');
      const extensions = dependencies.list.groups.map(({ source, tokenKeys }) => {
        const keys = tokenKeys.filter((key) => source!.storage.keyspace.isToken(key));
        return source!.acquire(keys, until, check.tokensOf(source!));
      });
      const running = extensions.filter((extension) => extension instanceof Promise);
      return running.length > 0 ? Promise.all(running).then(() => undefined) : undefined;
    });
  }

  /** Like `check`, and then brings the number of tokens within the limit. */
  finish(until: number): MaybePromise<void> {
    let count = 0;
    for (const ids of this.#tokens?.values() ?? []) count += ids.size;
    return count > MAX_DEPENDENCIES ? this.#widen(count, until) : this.check(until);
  }

  toDependencies(): Dependencies | undefined {
    if (!this.#tokens) return undefined;
    const groups = [...this.#tokens];
    const names = groups.map(([{ name, memory, storage }, ids]) => {
      return [name, memory ? 1 : 0, Array.from(ids.keys(), (key) => storage.keyspace.nameOf(key))] as const;
    });
    return {
      list: new DependencyList(names, (name) => this.directory.find(name)),
      ids: groups.flatMap(([, ids]) => [...ids.values()]),
      newerThan: groups.some(([{ memory }]) => memory) ? [this.directory.id, this.startSequence] : [],
      checkedAt: -1,
    };
  }

  /**
   * Every write deletes the write token last. So if the single tokens are still there after it was taken, any write
   * that deletes one of them later deletes the write token too, and they can be left out.
   */
  async #widen(count: number, until: number): Promise<void> {
    const widened: [Map<string, number>, string[]][] = [];
    for (const [source, ids] of [...this.#tokens!].sort(([, a], [, b]) => b.size - a.size)) {
      const { keyspace } = source.storage;
      const kept = [keyspace.cacheToken, keyspace.writeToken];
      const single = [...ids.keys()].filter(
        (key) => keyspace.isToken(key) && !keyspace.isTimedToken(key) && !kept.includes(key),
      );
      if (count <= MAX_DEPENDENCIES || single.length === 0) continue;
      this.addTokens(source, [keyspace.writeToken], await source.acquire([keyspace.writeToken], until));
      widened.push([ids, single]);
      count -= single.length;
    }
    if (count > MAX_DEPENDENCIES + MAX_MISSING_KEYS) this.refuse('untrackable');
    await this.check(0);
    for (const [ids, single] of widened) for (const key of single) ids.delete(key);
    await this.check(until);
  }
}
