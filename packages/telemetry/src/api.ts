import type * as OpenTelemetry from '@opentelemetry/api';
import { loadLibrary, UnstaleError } from '@unstale/core';

export type Api = typeof OpenTelemetry;

/** Where every copy of the API keeps the providers that an SDK registers. */
const REGISTRY = Symbol.for('opentelemetry.js.api.1');

/** With `enabled` left out, the API is loaded only if the application has registered a tracer or meter provider. */
export function loadApi(enabled: boolean | undefined): Api | undefined {
  const registered = (globalThis as { [REGISTRY]?: { trace?: unknown; metrics?: unknown } })[REGISTRY];
  if (!(enabled ?? Boolean(registered?.trace ?? registered?.metrics))) return undefined;
  try {
    return loadLibrary<Api>('@opentelemetry/api');
  } catch (cause) {
    // An agent that is injected from outside the application registers providers without installing the API in it.
    if (!enabled) return undefined;
    throw new UnstaleError(
      'TELEMETRY_API_MISSING',
      '"telemetry: true" needs the OpenTelemetry API. Run: npm install @opentelemetry/api',
      { cause },
    );
  }
}
