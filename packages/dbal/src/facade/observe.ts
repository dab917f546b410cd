import type { MaybePromise } from '@unstale/core';
import { tablesOf } from '@unstale/sql';
import type { NativeOptions } from '../api/database.js';
import type { Parameters } from '../api/values.js';
import type { DataSource } from '../connections/data-source.js';
import type { Context } from '../context.js';
import { nativeRoute } from '../statements/native.js';
import { type Outcome, rowCountOf } from '../statements/outcome.js';

export function isObserved({ telemetry, events }: Context): boolean {
  return telemetry !== undefined || events.listening.statement;
}

/** Runs a statement at once, within its span, and tells the listeners. */
export async function observe(
  context: Context,
  sql: string,
  params: unknown,
  run: () => MaybePromise<Outcome>,
  native?: NativeOptions,
): Promise<Outcome> {
  const { telemetry, events, clock, includeValues } = context;
  const start = clock.monotonic();
  const emit = (details: { rowCount: number; cache?: Outcome['cache']; error?: unknown }) => {
    if (!events.listening.statement) return;
    const duration = (clock.monotonic() - start) / 1000;
    events.emit('statement', { sql, ...(includeValues && { params: params as Parameters }), duration, ...details });
  };
  try {
    const traced = () => ({ sql, params, native: native !== undefined, ...destination(context, sql, native).target });
    const outcome = await (telemetry ? telemetry.trace(traced(), run) : run());
    emit({ rowCount: rowCountOf(outcome), ...(outcome.cache && { cache: outcome.cache }) });
    return outcome;
  } catch (error) {
    emit({ rowCount: 0, error });
    throw error;
  }
}

/** The database that a statement will go to. One that cannot be routed is about to fail, and counts as the main one's. */
function destination({ router, statements }: Context, sql: string, native: NativeOptions | undefined): DataSource {
  try {
    if (native) return nativeRoute(router, native).dataSource;
    return (router.onlyRoute ?? statements.variantsOf(sql)?.[0] ?? router.route(tablesOf(sql))).dataSource;
  } catch {
    return router.main;
  }
}
