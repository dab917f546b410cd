import { randomUUID } from 'node:crypto';
import { isRecord, type TimedTags } from '@unstale/core';
import type { UnfollowedTable } from './api.js';

/** How long others wait for a leader whose process has gone silent. */
const CLAIM_MS = 3000;
const RENEWAL_MS = 1000;
const VERSION = 1;

/** The stored form, as JSON. */
interface ClaimRecord {
  readonly version: typeof VERSION;
  readonly owner: string;
  readonly until: number;
  /** Absent until the owner's stream has caught up. */
  readonly unfollowed?: readonly UnfollowedTable[] | undefined;
}

/** Lets one process follow for all that share a cache. It only saves work: the bound does not depend on it. */
export class Claim {
  readonly #owner = randomUUID();
  #text: string | undefined;
  #record: ClaimRecord | undefined;

  constructor(
    private readonly store: TimedTags,
    private readonly name: string,
  ) {}

  /** Gives the claim of another process, if one holds it. */
  async read(): Promise<ClaimRecord | undefined> {
    const text = await this.store.readClaim(this.name);
    if (text !== this.#text) [this.#text, this.#record] = [text, parse(text)];
    const record = this.#record;
    return record && record.owner !== this.#owner && record.until > this.store.clock.now() ? record : undefined;
  }

  /** Takes or renews it, unless it has changed since `read`. */
  async hold(unfollowed: readonly UnfollowedTable[] | undefined): Promise<boolean> {
    const until = this.store.clock.now() + CLAIM_MS;
    const held = this.#record?.owner === this.#owner ? this.#record : undefined;
    if (held && held.unfollowed === unfollowed && until - held.until < RENEWAL_MS) return true;
    return this.#swap({ version: VERSION, owner: this.#owner, until, unfollowed });
  }

  async release(): Promise<void> {
    if (this.#record?.owner === this.#owner) await this.#swap(undefined);
  }

  async #swap(record: ClaimRecord | undefined): Promise<boolean> {
    const text = record && Buffer.from(JSON.stringify(record)).toString('latin1');
    const done = await this.store.swapClaim(this.name, this.#text, text, record?.until ?? 0);
    if (done) [this.#text, this.#record] = [text, record];
    return done;
  }
}

function parse(text: string | undefined): ClaimRecord | undefined {
  try {
    const record = JSON.parse(Buffer.from(text ?? '', 'latin1').toString()) as ClaimRecord;
    const hasTables = (record.unfollowed ?? []).every((item) => isRecord(item) && typeof item.table === 'string');
    return record.version === VERSION && hasTables ? record : undefined;
  } catch {
    return undefined;
  }
}
