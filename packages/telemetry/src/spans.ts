import type { Attributes, Histogram, Span, SpanKind } from '@opentelemetry/api';
import { messageOf, systemClock, UnstaleError, isError } from '@unstale/core';
import type { Api } from './api.js';

export interface Operation {
  readonly name: string;
  readonly kind: SpanKind;
  /** For the span and the histogram, so they must have few distinct values. */
  readonly attributes: Attributes;
  /** For the span alone; computed only if it is sampled. */
  readonly details?: () => Attributes;
  readonly duration?: Histogram;
  /** Error messages may quote keys and values, so they are as private as those. */
  readonly includeMessages: boolean;
}

export function errorType(error: unknown): string {
  return error instanceof UnstaleError ? error.code : isError(error) ? error.name : '_OTHER';
}

/** Runs `work` at once, in a span that is the parent of whatever it starts. */
export function inSpan<T>(api: Api, operation: Operation, work: (span: Span) => T | PromiseLike<T>): Promise<T> {
  const { name, kind, attributes, details, duration, includeMessages } = operation;
  return api.trace.getTracer('unstale').startActiveSpan(name, { kind, attributes }, async (span) => {
    const start = systemClock.monotonic();
    let outcome = attributes;
    try {
      if (details && span.isRecording()) span.setAttributes(details());
      return await work(span);
    } catch (error) {
      outcome = { ...attributes, 'error.type': errorType(error) };
      span.setAttributes(outcome);
      span.setStatus({ code: api.SpanStatusCode.ERROR, ...(includeMessages && { message: messageOf(error) }) });
      throw error;
    } finally {
      duration?.record((systemClock.monotonic() - start) / 1000, outcome);
      span.end();
    }
  });
}
