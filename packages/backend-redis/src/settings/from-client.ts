import { parseServerAddress, UnstaleError, type Endpoint } from '@unstale/core';
import type { ClusterNode, ClusterOptions, RedisOptions as IoredisOptions } from 'ioredis';
import { selectedDatabaseOf, startupNodesOf } from '../ioredis-internals.js';
import type { RedisClient } from './options.js';
import { DEFAULT_PORT, DEFAULT_SENTINEL_PORT, tlsOptions, type Login, type Settings } from './settings.js';

/** Reads where the client connects and how it logs in. The client itself is never used, changed or closed. */
export function settingsOfClient(client: RedisClient, where: string): Settings {
  const options = client.options as IoredisOptions & ClusterOptions;
  for (const name of ['Connector', 'useSRVRecords'] as const) {
    if (!options[name]) continue;
    throw new UnstaleError(
      'INVALID_CONFIGURATION',
      `"client" in ${where} uses ${name}, so its address is unknown. Give "url", "cluster" or "sentinel" instead.`,
    );
  }
  const common = { keyPrefix: String(options.keyPrefix ?? ''), addressMap: options.natMap ?? undefined };
  const startupNodes = startupNodesOf(client);
  if (startupNodes) {
    const nodes = startupNodes.map((node) => nodeOptions(node, where));
    const tls = options.redisOptions?.tls ?? nodes.find((node) => node.tls)?.tls;
    const login = loginOf({ ...nodes[0], ...options.redisOptions, tls });
    return { ...common, kind: 'cluster', seeds: nodes.map((node) => endpointOf(node, DEFAULT_PORT)), login };
  }
  const login = { ...loginOf(options), database: selectedDatabaseOf(client) ?? options.db };
  if (!options.sentinels) return { ...common, kind: 'single', endpoint: endpointOf(options, DEFAULT_PORT), login };

  const { sentinelUsername: username, sentinelPassword: password, sentinelTLS: tls, family } = options;
  const sentinels = options.sentinels.map((sentinel) => ({
    endpoint: endpointOf(sentinel, DEFAULT_SENTINEL_PORT),
    login: loginOf({ username, password, tls, family }),
  }));
  const masterLogin = options.enableTLSForSentinelMode ? login : { ...login, tls: undefined };
  return { ...common, kind: 'sentinel', name: options.name ?? '', sentinels, login: masterLogin };
}

function nodeOptions(node: ClusterNode, where: string): IoredisOptions {
  if (typeof node === 'number' || (typeof node === 'string' && /^\d+$/.test(node))) return { port: Number(node) };
  if (typeof node === 'object') return node;
  const syntax = { schemes: ['redis', 'rediss'], defaultPort: DEFAULT_PORT, example: 'redis://host:6379' };
  const { scheme, endpoint, username, password } = parseServerAddress(node, syntax, `A node of "client" in ${where}`);
  return { ...endpoint, username, password, tls: scheme === 'rediss' ? {} : undefined };
}

function endpointOf({ path, host, port }: IoredisOptions, defaultPort: number): Endpoint {
  return path ? { path } : { host: host ?? 'localhost', port: Number(port ?? defaultPort) };
}

function loginOf({ username, password, tls, family }: IoredisOptions): Login {
  const security = tlsOptions(typeof tls === 'string' || tls);
  return { username: username || undefined, password: password || undefined, tls: security, family };
}
