import { InvalidationError } from '@unstale/dbal';
import type { Visit } from './http/visit.js';

/** A write that only the cache failed to confirm has happened, and the visitor must not be led to repeat it. */
export async function committed<Result>(visit: Visit, write: Promise<Result>): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    if (!(error instanceof InvalidationError)) throw error;
    visit.site.report(error, visit.request);
    return error.result as Result;
  }
}
