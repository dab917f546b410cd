import type { MaybePromise, MemoryBackend } from '@unstale/core';
import type { ObjectKeyRecord, ObjectToken } from '../records/object-format.js';
import { TokenTable } from '../storage/token-table.js';
import type { Dependencies, DependencyList, TokenGroup } from './dependency-list.js';
import { bucketOf } from './invalidation-log.js';
import type { TokenSource } from './token-source.js';

/**
 * `invalidHere` means that only a dependency in this process's memory has changed, so other processes may go on
 * serving the entry. `unknown` means that a backend failed, or that this manager lacks one of the caches.
 */
export type Validity = 'valid' | 'invalid' | 'invalidHere' | 'unknown';

/** Reads the tokens that some entries depend on, with one request to each cache, and judges the entries by them. */
export class DependencyCheck {
  readonly #tables = new Map<TokenSource, TokenTable>();
  readonly #unread = new Map<TokenSource, string[]>();
  readonly #failed = new Set<TokenSource>();

  /** The caller reads the tokens of its `own` cache by itself, into `ownTokens`, in a request that it sends anyway. */
  constructor(
    private readonly own?: TokenSource,
    ownTokens?: TokenTable,
  ) {
    if (own && ownTokens) this.#tables.set(own, ownTokens);
  }

  /** Notes the list's tokens for the next `fetch`. Those of the caller's own cache are added to `ownKeys`. */
  request(list: DependencyList, ownKeys?: string[]): void {
    for (const { source, tokenKeys } of list.groups) {
      if (!source || source.memory) continue;
      let unread = source === this.own ? ownKeys : this.#unread.get(source);
      if (!unread) this.#unread.set(source, (unread = []));
      this.tokensOf(source).request(tokenKeys, unread);
    }
  }

  /** Asks all caches at once, so those on one server share a round trip. It never fails. */
  fetch(): MaybePromise<unknown> {
    const running: Promise<unknown>[] = [];
    for (const [source, keys] of this.#unread) {
      if (keys.length === 0) continue;
      const note = (tokens: TokenTable | undefined) => tokens ?? this.#failed.add(source);
      const fetched = source.use(() => this.tokensOf(source).fetchMore(source.storage, keys));
      if (fetched instanceof Promise) running.push(fetched.then(note));
      else note(fetched);
    }
    this.#unread.clear();
    return running.length > 1 ? Promise.all(running) : running[0];
  }

  tokensOf(source: TokenSource): TokenTable {
    let tokens = this.#tables.get(source);
    if (!tokens) this.#tables.set(source, (tokens = new TokenTable()));
    return tokens;
  }

  judge(dependencies: Dependencies): Validity {
    let validity: Validity = 'valid';
    let offset = 0;
    for (const group of dependencies.list.groups) {
      const { source, tokenKeys } = group;
      if (!source || this.#failed.has(source)) {
        validity = 'unknown';
      } else if (source.memory) {
        if (validity === 'valid' && !isUnchangedHere(group, dependencies, offset)) validity = 'invalidHere';
      } else {
        const tokens = this.tokensOf(source);
        if (tokenKeys.some((key, index) => tokens.idOf(key) !== dependencies.ids[offset + index])) return 'invalid';
      }
      offset += tokenKeys.length;
    }
    return validity;
  }
}

/** Whether all dependencies are in this process's memory, and unchanged. The answer is kept until the next write. */
export function isValidInMemory(dependencies: Dependencies, sequence: number): boolean {
  if (dependencies.checkedAt === sequence)
    return !dependencies.list.timedInMemory || dependencies.list.groups.every(isInTime);
  if (!dependencies.list.inMemory) return false;
  let offset = 0;
  for (const group of dependencies.list.groups) {
    if (!isUnchangedHere(group, dependencies, offset)) return false;
    offset += group.tokenKeys.length;
  }
  dependencies.checkedAt = sequence;
  return true;
}

/**
 * A token in memory matches only in the process that loaded the entry, and only until it is evicted. Otherwise the
 * entry is valid if this process has not invalidated that name since the last time that the entry is known to follow.
 */
function isUnchangedHere(group: TokenGroup, { ids, newerThan }: Dependencies, offset: number): boolean {
  if (!isInTime(group)) return false;
  const { source, names } = group;
  const { memory, log, directory } = source!;
  for (let index = 0; index < names.length; index++) {
    const name = names[index]!;
    const record = memory!.peek(name) as Partial<ObjectToken & ObjectKeyRecord> | undefined;
    if ((record?.id ?? record?.missToken?.id) === ids[offset + index]) continue;
    if (log.changedSince(bucketOf(name), sequenceOf(directory.id, newerThan))) return false;
  }
  return true;
}

function isInTime({ source, timedKeys }: TokenGroup): boolean {
  return !timedKeys || areRenewed(source!.memory!, timedKeys, source!.storage.clock.now());
}

/** Whether all these timed tokens are in memory, and before their deadlines. */
export function areRenewed(memory: MemoryBackend, timedKeys: readonly string[], now: number): boolean {
  for (const key of timedKeys)
    if (!(now < ((memory.peek(key) as ObjectToken | undefined)?.expiresAt ?? 0))) return false;
  return true;
}

function sequenceOf(managerId: number, newerThan: readonly number[]): number {
  for (let index = 0; index < newerThan.length; index += 2) {
    if (newerThan[index] === managerId) return newerThan[index + 1]!;
  }
  return 0;
}

const MAX_MANAGERS = 256;

/**
 * For an entry that replaces one which only this process found invalid. It takes over what the old one was known to
 * follow, so that processes do not reload it in turns.
 */
export function inheritOrder(dependencies: Dependencies, previous: readonly number[]): Dependencies {
  // Each process follows a database at its own pace, so our rows may be older than those of the replaced entry.
  if (dependencies.list.timedInMemory) return dependencies;
  const newerThan = [...dependencies.newerThan];
  for (let index = 0; index < previous.length && newerThan.length < 2 * MAX_MANAGERS; index += 2) {
    if (previous[index] !== newerThan[0]) newerThan.push(previous[index]!, previous[index + 1]!);
  }
  return { ...dependencies, newerThan };
}
