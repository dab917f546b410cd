import type { Attributes, Histogram, Span, SpanKind } from '@opentelemetry/api';
import { messageOf, systemClock, UnstaleError, isError } from '@unstale/core';
import type { Api } from './api.js';

export interface Operation<Result = unknown> {
  readonly name: string;
  readonly kind: SpanKind;
  /** For the span and the histogram, so they must have few distinct values. */
  readonly attributes: Attributes;
  /** For the span alone; computed only if it is sampled. */
  readonly details?: () => Attributes;
  /** Further attributes for the span and the histogram, which are known only when the work has succeeded or failed. */
  readonly attributesAfter?: (outcome: { result?: Result; error?: unknown }) => Attributes;
  readonly duration?: Histogram;
  /** Error messages may quote keys and values, so they are as private as those. */
  readonly includeMessages: boolean;
}

export function errorType(error: unknown): string {
  return error instanceof UnstaleError ? error.code : isError(error) ? error.name : '_OTHER';
}

/** Runs `work` at once, in a span that is the parent of whatever it starts. */
export function inSpan<T>(api: Api, operation: Operation<T>, work: (span: Span) => T | PromiseLike<T>): Promise<T> {
  const { name, kind, attributes, details, attributesAfter, duration, includeMessages } = operation;
  return api.trace.getTracer('unstale').startActiveSpan(name, { kind, attributes }, async (span) => {
    const start = systemClock.monotonic();
    let outcome = attributes;
    try {
      if (details && span.isRecording()) span.setAttributes(details());
      const result = await work(span);
      if (attributesAfter) span.setAttributes((outcome = { ...attributes, ...attributesAfter({ result }) }));
      return result;
    } catch (error) {
      outcome = { ...attributes, ...attributesAfter?.({ error }), 'error.type': errorType(error) };
      span.setAttributes(outcome);
      span.setStatus({ code: api.SpanStatusCode.ERROR, ...(includeMessages && { message: messageOf(error) }) });
      throw error;
    } finally {
      duration?.record((systemClock.monotonic() - start) / 1000, outcome);
      span.end();
    }
  });
}
