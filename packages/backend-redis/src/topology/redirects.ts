import { describeEndpoint, type Endpoint } from '@unstale/core';
import type { Command } from '../history/cache-history.js';
import { reachableAt, type ClusterSettings } from '../settings/settings.js';
import { ControlConnection } from '../wire/control-connection.js';
import { RedisConnection } from '../wire/redis-connection.js';
import { RedisRefusal } from '../wire/refusal.js';

export const MAX_REDIRECTS = 5;

export interface Redirect {
  readonly kind: 'MOVED' | 'ASK';
  readonly host: string;
  readonly port: number;
}

export function redirectOf(error: unknown): Redirect | undefined {
  const match = error instanceof RedisRefusal && /^(MOVED|ASK) \d+ (.*):(\d+)$/.exec(error.reply);
  return match ? { kind: match[1] as Redirect['kind'], host: match[2]!, port: Number(match[3]) } : undefined;
}

/** The address that `reporter` gave. An empty or unknown host means the host of `reporter`. */
export function announcedEndpoint(settings: ClusterSettings, reporter: Endpoint, host: string, port: number): Endpoint {
  const ownHost = reporter.path === undefined ? reporter.host : 'localhost';
  return reachableAt(settings, host === '' || host === '?' ? ownHost : host, port);
}

/** Lets the command that `send` sends use a slot that is still being moved to this node. */
export async function asking<T>(connection: RedisConnection, send: () => Promise<T>): Promise<T> {
  return (await Promise.all([connection.call('asking', []), send()]))[1];
}

/**
 * Sends commands to `first`, and follows its redirects on connections of their own, which last until `signal` aborts.
 * The nodes' usual connections cannot serve here, since they may be waiting for each other.
 */
export function followingRedirects(settings: ClusterSettings, first: RedisConnection, signal: AbortSignal): Command {
  const connections = new Map<string, Promise<RedisConnection>>();
  function connectionTo(endpoint: Endpoint): Promise<RedisConnection> {
    const name = describeEndpoint(endpoint);
    if (!connections.has(name)) {
      const opening = ControlConnection.open({ endpoint, login: settings.login }, signal);
      connections.set(
        name,
        opening.then((control) => new RedisConnection(control)),
      );
    }
    return connections.get(name)!;
  }

  return async (name, args) => {
    let [connection, mustAsk] = [first, false];
    for (let redirects = 0; ; redirects++) {
      try {
        const send = () => connection.call(name, args);
        return await (mustAsk ? asking(connection, send) : send());
      } catch (error) {
        const redirect = redirectOf(error);
        if (!redirect || redirects === MAX_REDIRECTS) throw error;
        connection = await connectionTo(announcedEndpoint(settings, connection.endpoint, redirect.host, redirect.port));
        mustAsk = redirect.kind === 'ASK';
      }
    }
  };
}
