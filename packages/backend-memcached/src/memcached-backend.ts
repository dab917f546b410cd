import {
  DEFAULT_NETWORK_TIMEOUT,
  scatter,
  SLICE_WEIGHT,
  weigh,
  type Backend,
  type BackendContext,
  type BackendDefinition,
} from '@unstale/core';
import { MAX_VALUE_BYTES } from './chunks.js';
import { storedKey } from './keys.js';
import { fields, readServers, type MemcachedOptions } from './options.js';
import { readRecords } from './read.js';
import { ServerPool, type MemcachedLink } from './server-pool.js';
import { loadMemjs } from './wire/open-socket.js';
import { deleteRecords, setRecords, swapRecord } from './write.js';

export const memcachedBackend: BackendDefinition<MemcachedOptions> = {
  fields,
  validate: (options, where) => void readServers(options, where),
  create,
};

const withStoredKey = <Item extends { key: string }>(item: Item): Item => ({ ...item, key: storedKey(item.key) });

function create(context: BackendContext<MemcachedOptions>): Backend {
  // Loaded now, so that it does not use up the first call's deadline.
  loadMemjs();
  const servers = readServers(context.options, `the options of cache "${context.cacheName}"`);
  const timeout = context.options.timeout ?? DEFAULT_NETWORK_TIMEOUT;
  const id = JSON.stringify(['memcached', servers, timeout]);
  const pool = context.share(id, () => new ServerPool(servers, timeout, context.clock));
  const onlyLink = pool.links.length === 1 ? pool.links[0] : undefined;
  const linkOfKey = (key: string) => pool.linkFor(key);
  const linkOfItem = (item: { key: string }) => pool.linkFor(item.key);

  return {
    maxValueBytes: MAX_VALUE_BYTES,
    getMany(keys) {
      const stored = keys.map(storedKey);
      if (onlyLink && keys.length <= SLICE_WEIGHT) return read(onlyLink, stored);
      return scatter(stored, { targetOf: linkOfKey, send: read, onPartialFailure: context.reportError });
    },
    async setMany(writes) {
      await scatter(writes.map(withStoredKey), {
        targetOf: linkOfItem,
        weightOf: weigh,
        send: (link, slice, weight) => link.send((connection) => setRecords(connection, slice), weight),
      });
    },
    async deleteMany(keys) {
      await scatter(keys.map(storedKey), {
        targetOf: linkOfKey,
        send: (link, slice, weight) => link.send((connection) => deleteRecords(connection, slice), weight),
      });
    },
    compareAndSetMany: (swaps) =>
      scatter(swaps.map(withStoredKey), {
        targetOf: linkOfItem,
        weightOf: weigh,
        send: (link, slice, weight) =>
          link.send((connection) => Promise.all(slice.map((swap) => swapRecord(connection, swap))), weight),
      }),
    close: pool.breakers.watch(context.reportBreaker),
  };
}

function read(link: MemcachedLink, keys: readonly string[]): Promise<(Buffer | undefined)[]> {
  return link.send((connection) => readRecords(connection, keys), keys.length);
}
