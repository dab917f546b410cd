import { hash } from 'node:crypto';
import { TIMED_TAG_PREFIX } from '@unstale/core';
import type { UnfollowedTable } from './api.js';

export const shortHash = (text: string): string => hash('sha256', text, 'base64url').slice(0, 12);

/** Which tables are followed, and the timed tag that all readers of them hold. */
export class Coverage {
  /** It names the list of tables, so a process that goes by an old list holds a tag that nobody renews. */
  readonly tag: string;
  readonly #names: ReadonlySet<string>;

  constructor(
    name: string,
    readonly unfollowed: readonly UnfollowedTable[],
  ) {
    this.#names = new Set(unfollowed.map(({ table }) => table));
    const list = shortHash(JSON.stringify([...this.#names].sort()));
    this.tag = `${TIMED_TAG_PREFIX}${name}:${list}`;
  }

  covers(tables: readonly string[] | 'any'): boolean {
    if (this.#names.size === 0) return true;
    return tables !== 'any' && !tables.some((table) => this.#names.has(table.toLowerCase()));
  }
}
