import { describeValue, UnstaleError } from '@unstale/core';
import type { Dependencies } from './dependencies/dependency-list.js';
import type { TagSet } from './records/tag-sets.js';
import type { Storage } from './storage/storage.js';
import type { Payload } from './values/payload.js';
import { UnstorableValue } from './values/value-errors.js';

export type FrontendName = 'variable' | 'string';

/** Decides which values a cache takes. The `variable` and `string` frontends differ only in this. */
export class Packer {
  constructor(
    private readonly storage: Storage,
    private readonly frontend: FrontendName,
  ) {}

  accepts(value: unknown): boolean {
    return this.frontend === 'string' ? typeof value === 'string' : value !== undefined;
  }

  pack(value: unknown): Payload {
    if (this.accepts(value)) return this.storage.format.pack(value);
    throw new UnstaleError(
      'INVALID_VALUE',
      this.frontend === 'string'
        ? `Cache "${this.storage.monitor.cache}" holds only strings, got ${describeValue(value)}. ` +
            `Convert the value, or use the "variable" frontend.`
        : 'undefined stands for a miss and cannot be stored. Store null, or remove the key.',
    );
  }

  /** A loader has done its work, so its value is returned even if it cannot be stored. */
  packLoaded(value: unknown): Payload {
    try {
      return this.pack(value);
    } catch (error) {
      if (!(error instanceof UnstorableValue)) throw error;
      return { size: 0, unstorable: true, read: () => value };
    }
  }

  /** The error for an entry that the backend has no room for. */
  sizeError(key: string, payload: Payload, tagSet: TagSet, dependencies?: Dependencies): UnstaleError | undefined {
    const { backend, format, monitor } = this.storage;
    if (backend.maxValueBytes === undefined) return undefined;
    const size = Math.ceil(format.sizeOf(key, payload, tagSet, dependencies));
    if (size <= backend.maxValueBytes) return undefined;
    return new UnstaleError(
      'VALUE_TOO_LARGE',
      `An entry of ${size} bytes does not fit cache "${monitor.cache}", whose backend takes ${backend.maxValueBytes}. ` +
        `Store less, turn on "compression", or raise the limit.`,
    );
  }
}
