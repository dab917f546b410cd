import { messageOf, UnstaleError } from '@unstale/core';
import type { CodecId } from './codecs.js';

/** A value that is no mistake of the caller's, but that a cache cannot hold. A loader's is returned without being stored. */
export class UnstorableValue extends UnstaleError {
  constructor(reason: string) {
    super('INVALID_VALUE', `The value cannot be cached: ${reason}`);
    this.name = UnstaleError.name;
  }
}

export function invalidValue(reason: string, options?: ErrorOptions): UnstaleError {
  return new UnstaleError('INVALID_VALUE', `The value cannot be cached: ${reason}`, options);
}

export function codecFailure(
  id: CodecId,
  method: 'encode' | 'decode',
  cause: unknown,
  path = 'its data',
): UnstaleError {
  return new UnstaleError('INVALID_VALUE', `Codec "${id}" could not ${method} ${path}: ${messageOf(cause)}.`, {
    cause,
  });
}
