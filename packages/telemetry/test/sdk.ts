import { context, metrics, trace } from '@opentelemetry/api';
import { MeterProvider, MetricReader } from '@opentelemetry/sdk-metrics';
import { InMemorySpanExporter, SimpleSpanProcessor } from '@opentelemetry/sdk-trace-base';
import { NodeTracerProvider } from '@opentelemetry/sdk-trace-node';
import { onTestFinished } from 'vitest';

class OnDemandReader extends MetricReader {
  async onForceFlush() {}
  async onShutdown() {}
}

/** Registers the real SDK, exporting to memory, until the test ends. */
export function registerSdk() {
  const exporter = new InMemorySpanExporter();
  const reader = new OnDemandReader();
  new NodeTracerProvider({ spanProcessors: [new SimpleSpanProcessor(exporter)] }).register({ propagator: null });
  metrics.setGlobalMeterProvider(new MeterProvider({ readers: [reader] }));
  onTestFinished(() => [trace, metrics, context].forEach((api) => api.disable()));

  const spans = () => exporter.getFinishedSpans();
  const collect = async () => (await reader.collect()).resourceMetrics.scopeMetrics.flatMap((scope) => scope.metrics);
  return {
    spans,
    span: (name) => spans().find((span) => span.name === name),
    points: async (name) => (await collect()).find(({ descriptor }) => descriptor.name === name)?.dataPoints ?? [],
    everything: async () =>
      JSON.stringify([
        spans().map(({ name, attributes, status, events }) => [name, attributes, status, events]),
        await collect(),
      ]),
  };
}
