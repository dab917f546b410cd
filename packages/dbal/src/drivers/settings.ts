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
