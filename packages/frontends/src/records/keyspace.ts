import { cacheTokenKey, TIMED_TAG_PREFIX } from '@unstale/core';

const TIMED_TOKEN = `~t${TIMED_TAG_PREFIX}`;

/**
 * Maps a cache's keys and tags to backend keys, one to one. The layout is stored, so it never changes:
 * after the namespace, an entry is its own key, and everything else starts with `~` and a letter.
 */
export class Keyspace {
  /** Deleted by `flush`. Every entry depends on it. */
  readonly cacheToken: string;
  /** Deleted first by every tag flush. It guards tags that become known only after their data was read. */
  readonly flushToken: string;
  /** Deleted last by every `set`, `remove` and tag flush. It stands in for too many single dependencies. */
  readonly writeToken: string;

  constructor(readonly namespace: string) {
    this.cacheToken = cacheTokenKey(namespace);
    this.flushToken = `${namespace}~f`;
    this.writeToken = `${namespace}~w`;
  }

  // UTF-8 cannot tell lone surrogates apart, so such text is written as JSON.
  entry(key: string): string {
    return key[0] !== '~' && key.isWellFormed() ? this.namespace + key : `${this.namespace}~e${JSON.stringify(key)}`;
  }

  tag(tag: string): string {
    return tag.isWellFormed() ? `${this.namespace}~t${tag}` : `${this.namespace}~u${JSON.stringify(tag)}`;
  }

  /** The token that a loader takes before it reads an entry. `set` and `remove` delete it after their write. */
  keyToken(entryKey: string): string {
    return `${this.namespace}~k${this.nameOf(entryKey)}`;
  }

  /** Says which process renews a timed tag. */
  claim(name: string): string {
    return `${this.namespace}~l${name}`;
  }

  /** A backend key without the namespace, as a dependency stores it. */
  nameOf(backendKey: string): string {
    return backendKey.slice(this.namespace.length);
  }

  isToken(backendKey: string): boolean {
    const start = this.namespace.length;
    return backendKey[start] === '~' && backendKey[start + 1] !== 'e';
  }

  isTimedToken(backendKey: string): boolean {
    return backendKey.startsWith(TIMED_TOKEN, this.namespace.length);
  }

  /** `undefined` if there is none, so that the usual entry pays for one comparison. */
  timedAmong(tokenKeys: readonly string[]): readonly string[] | undefined {
    const isTimed = (key: string) => this.isTimedToken(key);
    return tokenKeys.some(isTimed) ? tokenKeys.filter(isTimed) : undefined;
  }

  isTagToken(backendKey: string): boolean {
    const start = this.namespace.length;
    return backendKey[start] === '~' && (backendKey[start + 1] === 't' || backendKey[start + 1] === 'u');
  }
}

/** Gives names that mean the same in every cache. */
export const NAMES = new Keyspace('');
