import { isDate } from 'node:util/types';
import { loadApi } from './api.js';
import { DURATION, currentInstruments } from './instruments.js';
import { maskLiterals, maskNativeLiterals, operationOf, shorten } from './query-text.js';
import { inSpan } from './spans.js';

/** OpenTelemetry's names, where they differ from the dialect's. */
const SYSTEMS = new Map([
  ['postgres', 'postgresql'],
  ['oracle', 'oracle.db'],
  ['mssql', 'microsoft.sql_server'],
]);

export interface TracedStatement {
  /** As the caller wrote it. */
  readonly sql: string;
  readonly dialect: string;
  readonly params?: unknown;
  /** The text is in the engine's own syntax. */
  readonly native?: boolean;
}

export interface DatabaseTelemetry {
  /** Calls `run` at once, in a span, and records its duration. */
  trace<T>(statement: TracedStatement, run: () => T | PromiseLike<T>): Promise<T>;
}

/** `undefined` when telemetry is off. */
export function createDatabaseTelemetry(options: {
  readonly telemetry?: boolean | undefined;
  readonly includeValues?: boolean | undefined;
}): DatabaseTelemetry | undefined {
  const api = loadApi(options.telemetry);
  if (!api) return undefined;
  const includeValues = options.includeValues ?? false;
  const duration = currentInstruments(api, (meter) =>
    meter.createHistogram('db.client.operation.duration', { description: 'Time of a SQL statement', ...DURATION }),
  );
  return {
    trace({ sql, dialect, params, native }, run) {
      const text = typeof sql === 'string' ? sql : '';
      const name = operationOf(text);
      const details = () =>
        includeValues
          ? { 'db.query.text': shorten(text), ...parameterAttributes(params) }
          : { 'db.query.text': native ? maskNativeLiterals(text) : maskLiterals(text) };
      const attributes = { 'db.system.name': SYSTEMS.get(dialect) ?? dialect, 'db.operation.name': name };
      const kind = api.SpanKind.CLIENT;
      return inSpan(
        api,
        { name, kind, attributes, details, duration: duration(), includeMessages: includeValues },
        () => run(),
      );
    },
  };
}

function parameterAttributes(params: unknown): Record<string, string> {
  const entries = typeof params === 'object' && params !== null ? Object.entries(params).slice(0, 100) : [];
  return Object.fromEntries(entries.map(([name, value]) => [`db.query.parameter.${name}`, shorten(textOf(value))]));
}

function textOf(value: unknown): string {
  if (value instanceof Uint8Array) return `(${value.length} bytes)`;
  if (isDate(value)) return String(value.toJSON());
  if (Array.isArray(value)) return value.slice(0, 100).map(textOf).join(',');
  return typeof value === 'object' && value !== null ? '(object)' : String(value);
}
