import type { Clock } from '@unstale/core';
import type { Lease } from '../records/records.js';
import { LEASE_MS } from './lease-holder.js';

/** How long a loader waits for a loader in another process that is itself waiting. The two may wait for each other. */
const CYCLE_MS = 5000;

interface SeenLease {
  readonly id: number;
  readonly until: number;
  /** When this renewal was first seen. */
  readonly since: number;
  /** Since when the lease has said that its loader waits for another process. */
  readonly waitingSince: number;
}

/** Decides, for one call, how long it waits for the loaders of other processes. */
export class LeaseWaits {
  #seen: Map<string, SeenLease> | undefined;

  constructor(
    private readonly clock: Clock,
    private readonly isInLoader: boolean,
  ) {}

  /** If the other process's clock runs ahead, its lease still ends once its renewals stop. */
  mustWait(key: string, lease: Lease): boolean {
    if (lease.until <= this.clock.now()) return false;
    const now = this.clock.monotonic();
    const known = (this.#seen ??= new Map<string, SeenLease>()).get(key);
    const since = known?.until === lease.until ? known.since : now;
    const waitingSince = lease.waiting ? Math.min(known?.id === lease.id ? known.waitingSince : now, now) : Infinity;
    this.#seen.set(key, { id: lease.id, until: lease.until, since, waitingSince });
    // Running the loader here brings both halves of a cycle into one process, which then finds it at once.
    return now - since < LEASE_MS && !(this.isInLoader && now - waitingSince >= CYCLE_MS);
  }
}
