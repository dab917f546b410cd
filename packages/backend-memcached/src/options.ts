import {
  describeEndpoint,
  invalidAddress,
  parseServerAddress,
  rules,
  UnstaleError,
  type AddressSyntax,
  type Endpoint,
  type FieldRules,
  type Duration,
} from '@unstale/core';

/**
 * Options of the `memcached` backend. Wrong options throw `INVALID_CONFIGURATION` when the manager is created.
 *
 * A failed call has the code `BACKEND_TIMEOUT`, `BACKEND_UNAVAILABLE` or `BACKEND_REFUSED` (such as a wrong password).
 * A read then misses, and the manager's `error` event has the cause.
 */
export interface MemcachedOptions {
  /**
   * The servers, each as `host`, `host:port`, `user:password@host:port` or the path of a Unix socket. The default port
   * is 11211. Every process must list the same servers under the same names, in any order.
   */
  servers: readonly string[];
  /** The SASL user, for each server whose address has no credentials. It needs `password`. Default: no login. */
  username?: string;
  /** The SASL password that goes with `username`. */
  password?: string;
  /** How long a call may take, connecting included, before it fails with `BACKEND_TIMEOUT`. Default: 1 s. */
  timeout?: Duration;
}

export interface ServerSettings {
  /** `host:port` or the socket path. It is hashed to decide which keys the server holds. */
  readonly name: string;
  readonly endpoint: Endpoint;
  readonly username: string | undefined;
  readonly password: string | undefined;
}

const SYNTAX: AddressSyntax = { schemes: ['memcached', 'memcache', 'tcp'], defaultPort: 11211, example: 'host:11211' };

export const fields: FieldRules = {
  servers: {
    expected: 'a non-empty array of addresses, such as ["127.0.0.1:11211"]',
    required: true,
    test: (value) => rules.texts.test(value) && (value as string[]).length > 0,
  },
  username: rules.text,
  password: rules.text,
  timeout: rules.timeout,
};

/** Sorted by name, so that the order of the list does not matter. */
export function readServers(options: MemcachedOptions, where: string): ServerSettings[] {
  const names = new Set<string>();
  const servers = options.servers.map((text, index) => {
    const field = `"servers[${index}]" in ${where}`;
    const address = parseServerAddress(text, SYNTAX, field);
    if (address.resource !== '' || address.query.size > 0) throw invalidAddress(field, 'must end at the port', SYNTAX);
    const name = describeEndpoint(address.endpoint);
    if (names.has(name)) throw new UnstaleError('INVALID_CONFIGURATION', `${field} repeats ${name}. Remove it.`);
    names.add(name);
    const { endpoint, username = options.username, password = options.password } = address;
    if ((username === undefined) !== (password === undefined)) {
      throw new UnstaleError('INVALID_CONFIGURATION', `${field} needs both "username" and "password", or neither.`);
    }
    return { name, endpoint, username, password };
  });
  return servers.sort((a, b) => (a.name < b.name ? -1 : 1));
}
