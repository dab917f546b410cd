import type { ConnectionOptions } from 'node:tls';
import { isRecord, rules, type FieldRule, type FieldRules } from '@unstale/core';

interface LoginOptions {
  username?: string;
  password?: string;
  /** `true`, or options for `tls.connect` such as `ca`. A `rediss://` address turns it on too. */
  tls?: boolean | ConnectionOptions;
}

export interface SentinelOptions extends LoginOptions {
  /** The name under which the sentinels watch the master. */
  name: string;
  /** The sentinels' addresses. The login beside them is theirs, not the master's. */
  servers: readonly string[];
}

/** An ioredis `Redis` or `Cluster`, of any version. */
export interface RedisClient {
  readonly options: object;
  readonly status: string;
}

/** Give at most one of `url`, `cluster`, `sentinel` and `client`. */
export interface RedisOptions extends LoginOptions {
  /** `redis://user:password@host:port/database`, `rediss://…` or a socket's path. The default is this host's Redis. */
  url?: string;
  /** The addresses of one or more nodes of a Redis Cluster. */
  cluster?: readonly string[];
  sentinel?: SentinelOptions;
  /**
   * Takes the address, login and `keyPrefix` from your client. The cache opens its own connection with them, because
   * a client's queueing and resending could put an old write on top of an invalidation.
   */
  client?: RedisClient;
  database?: number;
  /** Seconds that a call may take, connecting included. The default is 1. */
  timeout?: number;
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
