import type { MaybePromise } from '@unstale/core';
import type { Parameters } from '../api/values.js';
import type { Context } from '../context.js';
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
  native = false,
): Promise<Outcome> {
  const { telemetry, events, clock, includeValues, router, statements } = context;
  const start = clock.monotonic();
  const emit = (details: { rowCount: number; cache?: Outcome['cache']; error?: unknown }) => {
    if (!events.listening.statement) return;
    const duration = (clock.monotonic() - start) / 1000;
    events.emit('statement', { sql, ...(includeValues && { params: params as Parameters }), duration, ...details });
  };
  try {
    const { dialect } = statements.variantsOf(sql)?.[0]?.dataSource ?? router.main;
    const outcome = await (telemetry ? telemetry.trace({ sql, dialect, params, native }, run) : run());
    emit({ rowCount: rowCountOf(outcome), ...(outcome.cache && { cache: outcome.cache }) });
    return outcome;
  } catch (error) {
    emit({ rowCount: 0, error });
    throw error;
  }
}
