import type { BatchObservableCallback } from '@opentelemetry/api';
import { loadApi } from './api.js';

/** Reports how far following is behind whenever metrics are collected. Returns a function that ends this. */
export function observeFollowing(
  telemetry: boolean | undefined,
  connection: string,
  read: () => { readonly lag: number; readonly current: boolean },
): () => void {
  const meter = loadApi(telemetry)?.metrics.getMeter('unstale');
  if (!meter) return () => {};
  const lag = meter.createObservableGauge('unstale.follow.lag', {
    description: 'Time since every write was last known to be invalidated',
    unit: 's',
  });
  const current = meter.createObservableGauge('unstale.follow.current', {
    description: '1 while the lag is within maxStaleness, otherwise 0',
  });
  const observe: BatchObservableCallback = (result) => {
    const [stats, attributes] = [read(), { 'unstale.db.connection': connection }];
    result.observe(lag, stats.lag, attributes);
    result.observe(current, Number(stats.current), attributes);
  };
  meter.addBatchObservableCallback(observe, [lag, current]);
  return () => meter.removeBatchObservableCallback(observe, [lag, current]);
}
