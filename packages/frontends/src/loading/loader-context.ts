import { UnstaleError, type LoaderContext } from '@unstale/core';
import { checkTags } from '../arguments.js';
import { withLifetime } from '../policy.js';
import type { Flight, FlightContext } from './flight.js';

/** What the loader of a flight is given. */
export function createLoaderContext(flight: Flight, { storage, removeKeys }: FlightContext): LoaderContext {
  const { load } = flight;
  /** The value may be stored by now, without what the call asks for, so it is removed. */
  const isTooLate = (method: string) => {
    if (!load.ended || flight.aborted) return load.ended;
    const message = `${method}() was called after the loader had returned, so its value was removed. Await that work.`;
    storage.monitor.error(new UnstaleError('INVALID_ARGUMENT', message));
    removeKeys([...load.keys]);
    return true;
  };
  let given: Set<string> | undefined;
  return {
    addTags(...tags) {
      const added = checkTags(tags.flat()).filter((tag) => !(given ??= new Set(load.policy.tagSet.tags)).has(tag));
      if (added.length > 0 && !isTooLate('addTags')) load.addTags(added);
    },
    setLifetime(duration) {
      const policy = withLifetime(load.policy, duration);
      if (!isTooLate('setLifetime')) load.policy = policy;
    },
    get signal() {
      return flight.signal;
    },
  };
}
