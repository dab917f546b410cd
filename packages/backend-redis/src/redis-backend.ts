import {
  cacheTokenKey,
  DEFAULT_NETWORK_TIMEOUT,
  fingerprint,
  type Backend,
  type BackendContext,
  type BackendDefinition,
  toSeconds,
} from '@unstale/core';
import { withKeyPrefix } from './key-prefix.js';
import { createRecordStore } from './record-store.js';
import { readSettings } from './settings/from-options.js';
import { fields, type RedisOptions } from './settings/options.js';
import { createTopology } from './topology/create-topology.js';
import { loadIoredis } from './wire/ioredis-client.js';

/** The `redis` backend: one server, a Cluster or a Sentinel set. It connects on first use. */
export const redisBackend: BackendDefinition<RedisOptions> = {
  fields,
  validate: (options, where) => void readSettings(options, where),
  create,
};

function create(context: BackendContext<RedisOptions>): Backend {
  // Loaded now, so that it does not use up the first call's deadline.
  loadIoredis();
  const { options, clock, reportError } = context;
  const settings = readSettings(options, `the options of cache "${context.cacheName}"`);
  const { keyPrefix = '', login } = settings;
  const timeout = toSeconds(options.timeout ?? DEFAULT_NETWORK_TIMEOUT);
  const id = `redis ${timeout} ${fingerprint(settings)}`;
  const topology = context.share(id, () => createTopology(settings, { timeout, clock }));
  const namespace = keyPrefix + context.namespace;
  // Channels are common to all of a server's databases.
  const channel = `${namespace}invalidations:${login.database ?? 0}`;
  let dropLocalCopies: (() => void) | undefined;
  const cleanUps = [
    topology.breakers.watch(context.reportBreaker),
    topology.histories.add({
      namespace,
      cacheToken: cacheTokenKey(namespace),
      reportError,
      dropLocalCopies: () => dropLocalCopies?.(),
    }),
  ];

  const backend: Backend = {
    ...createRecordStore(topology, reportError),
    publish(message) {
      topology.send(channel, (connection) => connection.call('publish', [channel, message]), 1).catch(reportError);
    },
    subscribe(onMessage, onGap) {
      dropLocalCopies = onGap;
      cleanUps.push(topology.subscribe({ channel, onMessage, onGap, onError: reportError }));
    },
    close() {
      for (const cleanUp of cleanUps.splice(0)) cleanUp();
    },
  };
  return keyPrefix === '' ? backend : withKeyPrefix(keyPrefix, backend);
}
