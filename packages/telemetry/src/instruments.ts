import type { Meter, MeterProvider } from '@opentelemetry/api';
import type { Api } from './api.js';

/** In seconds. The SDK's default buckets suit milliseconds. */
export const DURATION = {
  unit: 's',
  advice: { explicitBucketBoundaries: [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] },
};

/** Returns a getter that recreates the instruments when the meter provider changes, as a meter does not follow it. */
export function currentInstruments<Instruments>(api: Api, create: (meter: Meter) => Instruments): () => Instruments {
  let current: { provider: MeterProvider; instruments: Instruments } | undefined;
  return () => {
    const provider = api.metrics.getMeterProvider();
    if (current?.provider !== provider) current = { provider, instruments: create(provider.getMeter('unstale')) };
    return current.instruments;
  };
}
