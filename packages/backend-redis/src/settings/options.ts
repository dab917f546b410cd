import type { ConnectionOptions } from 'node:tls';
import { isRecord, rules, type FieldRule, type FieldRules, type Duration } from '@unstale/core';

interface LoginOptions {
  /** The ACL user to log in as. Default: the one in the address, or else the default user. */
  username?: string;
  /** The password, not percent-encoded. Default: the one in the address, or else none. */
  password?: string;
  /** `true`, or options for `tls.connect` such as `ca`. Default: on for a `rediss://` address, otherwise off. */
  tls?: boolean | ConnectionOptions;
}

/** Where the sentinels are. `username`, `password` and `tls` here are for the sentinels, not for the master. */
export interface SentinelOptions extends LoginOptions {
  /** The name under which the sentinels watch the master. */
  name: string;
  /** The sentinels' addresses, as `host` or `host:port`. The default port is 26379. */
  servers: readonly string[];
}

/** An ioredis `Redis` or `Cluster`. Versions 5 and 6 are tested. */
export interface RedisClient {
  /** The options that the client was created with. */
  readonly options: object;
  /** The state of the client's connection. It need not be connected. */
  readonly status: string;
}

/**
 * Options of the `redis` backend. Give at most one of `url`, `cluster`, `sentinel` and `client`. Wrong or conflicting
 * options throw `INVALID_CONFIGURATION` when the manager is created.
 *
 * A failed call has the code `BACKEND_TIMEOUT`, `BACKEND_UNAVAILABLE` or `BACKEND_REFUSED` (such as a wrong password).
 * A read then misses, and the manager's `error` event has the cause.
 */
export interface RedisOptions extends LoginOptions {
  /**
   * `redis://user:password@host:port/database`, `rediss://…` for TLS, or the path of a Unix socket. Default:
   * `redis://127.0.0.1:6379`.
   */
  url?: string;
  /** The addresses of one or more nodes of a Redis Cluster. */
  cluster?: readonly string[];
  /** Finds the master through Redis Sentinel, and follows a failover. */
  sentinel?: SentinelOptions;
  /**
   * Takes the address, login and `keyPrefix` from your client. The cache opens its own connection with them, because a
   * client's queueing and resending could apply an old write after an invalidation. Throws `CLIENT_INCOMPATIBLE` if
   * they cannot be read from this version of ioredis.
   */
  client?: RedisClient;
  /** The number of the database. A Cluster has only 0. Default: the one in the address, or else 0. */
  database?: number;
  /** How long a call may take, connecting included, before it fails with `BACKEND_TIMEOUT`. Default: 1 s. */
  timeout?: Duration;
}

const addresses: FieldRule = {
  expected: 'a non-empty array of addresses, such as ["10.0.0.1:6379"]',
  test: (value) => rules.texts.test(value) && (value as string[]).length > 0,
};

const loginFields: FieldRules = {
  username: rules.text,
  password: rules.text,
  tls: { expected: 'true, false or TLS options', test: (value) => typeof value === 'boolean' || isRecord(value) },
};

export const sentinelFields: FieldRules = {
  name: { ...rules.text, required: true },
  servers: { ...addresses, required: true },
  ...loginFields,
};

export const fields: FieldRules = {
  url: rules.text,
  cluster: addresses,
  sentinel: rules.object,
  client: {
    expected: 'an ioredis Redis or Cluster (for another library, give "url" instead)',
    test: (value) => isRecord(value) && isRecord(value.options) && typeof value.defineCommand === 'function',
  },
  ...loginFields,
  database: { expected: 'a whole number, 0 or more', test: (value) => value === 0 || rules.count.test(value) },
  timeout: rules.timeout,
};
