import { types } from 'node:util';
import { UnstaleError } from './errors.js';
import { processWarnings } from './warnings.js';

/** `forEach` and `map` pass an index or a key, and the collection, after the item. */
function isFromIteration(surplus: readonly unknown[]): boolean {
  const [position, collection] = surplus;
  if (surplus.length !== 2) return false;
  return typeof position === 'number' ? Array.isArray(collection) : types.isSet(collection) || types.isMap(collection);
}

export const isNameOrList = (value: unknown) => typeof value === 'string' || Array.isArray(value);

/**
 * Checks the arguments that a method was given beyond its own. One for which `isLost` holds is something that the
 * caller expects to take effect, so the call is refused. Any other may come from an event emitter, and gives a warning.
 */
export function checkSurplus(
  method: string,
  surplus: readonly unknown[],
  advice: string,
  isLost?: (argument: unknown) => boolean,
): void {
  if (surplus.length === 0 || surplus.every((argument) => argument == null) || isFromIteration(surplus)) return;
  const message = `${method}() was given more arguments than it takes. ${advice}`;
  if (isLost && surplus.some(isLost)) throw new UnstaleError('INVALID_ARGUMENT', message);
  processWarnings.once(`surplus ${method}`, message);
}
