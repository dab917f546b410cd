import type { ConnectionOptions } from 'node:tls';
import type { Endpoint } from '@unstale/core';

export interface Login {
  readonly username?: string | undefined;
  readonly password?: string | undefined;
  readonly tls?: ConnectionOptions | undefined;
  readonly database?: number | undefined;
  /** The IP version to look a host up in; 0 is either. */
  readonly family?: number | undefined;
}

export interface Server {
  readonly endpoint: Endpoint;
  readonly login: Login;
}

type TcpEndpoint = { readonly host: string; readonly port: number };

/** ioredis's `natMap`: from the `host:port` that a server announces to where it can be reached. */
export type AddressMap = Readonly<Record<string, TcpEndpoint>> | ((address: string) => TcpEndpoint | null);

interface CommonSettings {
  /** The login for the data servers, as opposed to the sentinels. */
  readonly login: Login;
  readonly keyPrefix?: string | undefined;
  readonly addressMap?: AddressMap | undefined;
}

export type SingleSettings = CommonSettings & { readonly kind: 'single'; readonly endpoint: Endpoint };
export type ClusterSettings = CommonSettings & { readonly kind: 'cluster'; readonly seeds: readonly Endpoint[] };
export type SentinelSettings = CommonSettings & {
  readonly kind: 'sentinel';
  readonly name: string;
  readonly sentinels: readonly Server[];
};

/** The options in normal form, whether they were given as a URL, as fields or as a client. */
export type Settings = SingleSettings | ClusterSettings | SentinelSettings;

export const DEFAULT_PORT = 6379;
export const DEFAULT_SENTINEL_PORT = 26379;

export function tlsOptions(tls: boolean | ConnectionOptions | null | undefined): ConnectionOptions | undefined {
  return tls === true ? {} : tls || undefined;
}

export function reachableAt({ addressMap }: Settings, host: string, port: number): Endpoint {
  const announced = `${host}:${port}`;
  return (typeof addressMap === 'function' ? addressMap(announced) : addressMap?.[announced]) ?? { host, port };
}
