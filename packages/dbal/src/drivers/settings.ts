import { createRequire } from 'node:module';
import { UnstaleError } from '@unstale/core';

/** When TCP starts to test a quiet connection. It finds the dead ones about which a probe stays in doubt. */
export const KEEP_ALIVE_MS = 10_000;

/** What a built-in driver needs of a connection's options. */
export interface DriverSettings {
  readonly readOnly: boolean;
  /** Seconds. */
  readonly timeout: number;
  readonly preparedStatements: boolean;
  readonly driverOptions: Readonly<Record<string, unknown>>;
}

/** Loads a client when the first database needs it, so that the others need not be installed. */
export function loadClient<Client>(name: string, engine: string, from: string | URL = import.meta.url): Client {
  const require = createRequire(from);
  try {
    require.resolve(name);
  } catch (cause) {
    const message = `${engine} needs the package "${name}". Install it with: npm install ${name}`;
    throw new UnstaleError('DRIVER_MISSING', message, { cause });
  }
  return require(name) as Client;
}

/** The `timeout` as Node's timers and PostgreSQL take it. */
export function timeoutMs({ timeout }: DriverSettings): number {
  return Math.min(Math.ceil(timeout * 1000), 2 ** 31 - 1);
}

/** A server's URL as a driver's `identity`: the same text without any secret. */
export function withoutSecrets(url: URL): string {
  const copy = new URL(url);
  copy.password = '';
  for (const name of [...copy.searchParams.keys()])
    if (/password|secret|token/i.test(name)) copy.searchParams.delete(name);
  return copy.href;
}

export function toInteger(value: bigint | string): number | bigint {
  const number = Number(value);
  return Number.isSafeInteger(number) ? number : BigInt(value);
}
