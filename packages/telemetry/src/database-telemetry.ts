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
  /** The database's name, or its file. */
  readonly namespace: string;
  readonly server?: { readonly address: string; readonly port?: number | undefined } | undefined;
  readonly params?: unknown;
  /** The text is in the engine's own syntax. */
  readonly native?: boolean;
}

export interface DatabaseTelemetry {
  /** Calls `run` at once, in a span, and records its duration. `cache` is how the result cache answered. */
  trace<T extends { readonly cache?: string | undefined }>(
    statement: TracedStatement,
    run: () => T | PromiseLike<T>,
  ): Promise<T>;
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
    trace({ sql, dialect, namespace, server, params, native }, run) {
      const text = typeof sql === 'string' ? sql : '';
      const name = operationOf(text);
      const details = () =>
        includeValues
          ? { 'db.query.text': shorten(text), ...parameterAttributes(params) }
          : { 'db.query.text': native ? maskNativeLiterals(text) : maskLiterals(text) };
      const attributes = {
        'db.system.name': SYSTEMS.get(dialect) ?? dialect,
        'db.operation.name': name,
        'db.namespace': namespace,
        ...(server && { 'server.address': server.address }),
        ...(server?.port !== undefined && { 'server.port': server.port }),
      };
      const kind = api.SpanKind.CLIENT;
      return inSpan(
        api,
        { name, kind, attributes, details, attributesAfter, duration: duration(), includeMessages: includeValues },
        () => run(),
      );
    },
  };
}

function attributesAfter({ result, error }: { result?: { readonly cache?: string | undefined }; error?: unknown }) {
  const status = statusCodeOf((error as Error | undefined)?.cause);
  return {
    ...(result?.cache && { 'unstale.cache.hit': result.cache === 'hit' }),
    ...(status && { 'db.response.status_code': status }),
  };
}

/** The engine's own code for an error, from mysql2, pg or better-sqlite3. A failure of the network has none. */
function statusCodeOf(cause: unknown): string | undefined {
  const { code, errno, sqlState, severity } = (cause ?? {}) as Record<string, string | number | undefined>;
  if (sqlState !== undefined) return String(errno);
  return severity !== undefined || String(code).startsWith('SQLITE_') ? String(code) : undefined;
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
