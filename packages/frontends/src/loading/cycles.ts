import { UnstaleError } from '@unstale/core';
import type { Load } from '../dependencies/load.js';
import type { TokenSource } from '../dependencies/token-source.js';

/** `load` and every running load that waits for it, at any depth, each with the load that it waits for directly. */
function waitingFor(load: Load): Map<Load, Load | undefined> {
  const found = new Map<Load, Load | undefined>([[load, undefined]]);
  // A Map's loop also reaches what is added on the way.
  for (const [awaited] of found) {
    for (const waiter of awaited.waiters) if (!waiter.ended && !found.has(waiter)) found.set(waiter, awaited);
  }
  return found;
}

/** Throws if one of the keys that `caller` is about to wait for is being loaded by a loader that waits for `caller`. */
export function checkForCycle(caller: Load, source: TokenSource, keys: Iterable<string>): void {
  const waiting = waitingFor(caller);
  for (const owner of waiting.keys()) {
    if (owner.source !== source) continue;
    for (const key of keys) {
      if (!owner.keys.has(key)) continue;
      const path = [`"${key}" of cache "${source.name}"`];
      for (let load = waiting.get(owner); load; load = waiting.get(load)) path.push(describeLoad(load));
      throw new UnstaleError(
        'LOADER_CYCLE',
        `A loader waits for its own value: ${[...path, path[0]].join(' needs ')}. ` +
          'Give the inner call another key, or call its loader directly.',
      );
    }
  }
}

/** Marks the loads that are held up by another process. Their leases say so, which lets that process end a cycle. */
export function noteWaitForOtherProcess(caller: Load): void {
  for (const load of waitingFor(caller).keys()) load.waitedAt = load.source.storage.clock.monotonic();
}

function describeLoad({ keys, source }: Load): string {
  const shown = [...keys].slice(0, 5).map((key) => `"${key}"`);
  return `${shown.join(', ')}${keys.size > shown.length ? ' and others' : ''} of cache "${source.name}"`;
}
