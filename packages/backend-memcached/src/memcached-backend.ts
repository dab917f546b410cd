import {
  DEFAULT_NETWORK_TIMEOUT,
  sendBatch,
  MAX_SLICE_WEIGHT,
  recordWeight,
  type BackendContext,
  toSeconds,
  type BackendDefinition,
  type BuiltInBackend,
} from '@unstale/core';
import { MAX_VALUE_BYTES } from './chunks.js';
import { storedKey } from './keys.js';
import { fields, readServers, type MemcachedOptions } from './options.js';
import { readRecords } from './read.js';
import { ServerPool, type MemcachedClient } from './server-pool.js';
import { loadMemjs } from './wire/memjs-internals.js';
import { deleteRecords, setRecords, swapRecord } from './write.js';

/** The `memcached` backend. It spreads keys over its servers by consistent hashing, and connects on first use. */
export const memcachedBackend: BackendDefinition<MemcachedOptions> = {
  fields,
  validate: (options, where) => void readServers(options, where),
  create,
};

const withStoredKey = <Item extends { key: string }>(item: Item): Item => ({ ...item, key: storedKey(item.key) });

function create(context: BackendContext<MemcachedOptions>): BuiltInBackend {
  // Loaded now, so that it does not use up the first call's deadline.
  loadMemjs();
  const servers = readServers(context.options, `the options of cache "${context.cacheName}"`);
  const timeout = toSeconds(context.options.timeout ?? DEFAULT_NETWORK_TIMEOUT);
  const id = JSON.stringify(['memcached', servers, timeout]);
  const pool = context.share(id, () => new ServerPool(servers, timeout, context.clock));
  const onlyClient = pool.clients.length === 1 ? pool.clients[0] : undefined;
  const clientOfKey = (key: string) => pool.clientFor(key);
  const clientOfItem = (item: { key: string }) => pool.clientFor(item.key);

  const backend: BuiltInBackend = {
    maxValueBytes: MAX_VALUE_BYTES,
    getMany(keys) {
      const stored = keys.map(storedKey);
      if (onlyClient && keys.length <= MAX_SLICE_WEIGHT) return read(onlyClient, stored);
      return sendBatch(stored, { targetOf: clientOfKey, send: read, onPartialFailure: context.reportError });
    },
    async setMany(writes) {
      await sendBatch(writes.map(withStoredKey), {
        targetOf: clientOfItem,
        weightOf: recordWeight,
        send: (client, slice, weight) => client.send((connection) => setRecords(connection, slice), weight),
      });
    },
    async deleteMany(keys) {
      await sendBatch(keys.map(storedKey), {
        targetOf: clientOfKey,
        send: (client, slice, weight) => client.send((connection) => deleteRecords(connection, slice), weight, true),
      });
    },
    compareAndSetMany: (swaps) =>
      sendBatch(swaps.map(withStoredKey), {
        targetOf: clientOfItem,
        weightOf: recordWeight,
        send: (client, slice, weight) =>
          client.send((connection) => Promise.all(slice.map((swap) => swapRecord(connection, swap))), weight),
      }),
    close: pool.breakers.watch(context.reportBreaker),
  };
  if (!onlyClient) return backend;

  // One server works through the requests of a connection in order.
  return {
    ...backend,
    deletesInOrder: true,
    async setThenDelete(writes, keys) {
      if (writes.length > 1) {
        await backend.setMany(writes);
        return backend.deleteMany(keys);
      }
      await onlyClient.send(
        (connection) =>
          Promise.all([
            setRecords(connection, writes.map(withStoredKey)),
            deleteRecords(connection, keys.map(storedKey)),
          ]),
        recordWeight(writes[0]!),
      );
    },
  };
}

function read(client: MemcachedClient, keys: readonly string[]): Promise<(Buffer | undefined)[]> {
  return client.send((connection) => readRecords(connection, keys), keys.length, true);
}
