import { InvalidationError } from '@unstale/dbal';
import type { RequestContext } from './http/request-context.js';

/**
 * Awaits a write, and treats COMMITTED_NOT_INVALIDATED as a success after reporting it to `onError`. The write took
 * effect, and an error page would make the visitor repeat it.
 */
export async function awaitCommit<Result>(ctx: RequestContext, write: Promise<Result>): Promise<Result> {
  try {
    return await write;
  } catch (error) {
    if (!(error instanceof InvalidationError)) throw error;
    ctx.site.report(error, ctx.request);
    return error.result as Result;
  }
}
