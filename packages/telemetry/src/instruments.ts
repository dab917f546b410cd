import type { Meter, MeterProvider } from '@opentelemetry/api';
import type { Api } from './api.js';

/** In seconds. The SDK's default buckets suit milliseconds. */
export const DURATION = {
  unit: 's',
  advice: { explicitBucketBoundaries: [0.0001, 0.0005, 0.001, 0.005, 0.01, 0.05, 0.1, 0.5, 1, 5, 10] },
};

/** Unlike a tracer, a meter never notices a provider that is registered later, so its instruments are made again. */
export function followMeter<Instruments>(api: Api, create: (meter: Meter) => Instruments): () => Instruments {
  let current: { provider: MeterProvider; instruments: Instruments } | undefined;
  return () => {
    const provider = api.metrics.getMeterProvider();
    if (current?.provider !== provider) current = { provider, instruments: create(provider.getMeter('unstale')) };
    return current.instruments;
  };
}
