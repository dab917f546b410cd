import { UnstaleError, type LoaderContext } from '@unstale/core';
import { checkTags } from '../arguments.js';
import { withLifetime } from '../policy.js';
import type { Flight, FlightContext } from './flight.js';

const FLIGHT = Symbol('flight');

// One getter for all contexts. V8 allocates a new getter in the old generation, where it would keep its whole load
// alive until the next full garbage collection.
const SIGNAL = {
  enumerable: true,
  get(this: { [FLIGHT]: Flight }) {
    return this[FLIGHT].signal;
  },
};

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
  const context: Omit<LoaderContext, 'signal'> = {
    addTags(...tags) {
      const added = checkTags(tags.flat()).filter((tag) => !(given ??= new Set(load.policy.tagSet.tags)).has(tag));
      if (added.length > 0 && !isTooLate('addTags')) load.addTags(added);
    },
    setLifetime(duration) {
      const policy = withLifetime(load.policy, duration);
      if (!isTooLate('setLifetime')) load.policy = policy;
    },
  };
  return Object.defineProperties(context, { [FLIGHT]: { value: flight }, signal: SIGNAL }) as LoaderContext;
}
