import type { Backend, Cache, Clock, MemoryBackend } from '@unstale/core';
import { Changes } from './changes.js';
import { Frontend } from './frontend.js';
import { Flights } from './loading/flights.js';
import { LocalBus } from './local/local-bus.js';
import { LocalLayer, type LocalOptions } from './local/local-layer.js';
import { Lookup, MemoryReader } from './lookup.js';
import type { Monitor } from './monitor.js';
import { Packer, type FrontendName } from './packer.js';
import { ByteFormat } from './records/byte-format.js';
import { Keyspace } from './records/keyspace.js';
import { ObjectFormat } from './records/object-format.js';
import { checksum, signature } from './records/integrity.js';
import { TagSets } from './records/tag-sets.js';
import { GarbageCollector } from './storage/garbage-collector.js';
import { Invalidator } from './storage/invalidator.js';
import { ReadBatcher } from './storage/read-batcher.js';
import { Reader } from './storage/reader.js';
import type { Storage } from './storage/storage.js';
import { Tokens } from './storage/tokens.js';
import { Writer } from './storage/writer.js';

export interface CacheSettings {
  readonly backend: Backend | MemoryBackend;
  readonly namespace: string;
  readonly frontend: FrontendName;
  readonly defaultLifetime: number;
  readonly compression: boolean;
  readonly local: LocalOptions | undefined;
  readonly secret: string | undefined;
  readonly clock: Clock;
  readonly monitor: Monitor;
}

export interface OpenCache {
  readonly cache: Cache;
  /** Rejects if the backend does not answer. */
  ping(): Promise<void>;
  /** Lets running writes finish, gives up leases, and closes the backend. */
  close(): Promise<void>;
}

/** Puts the parts of one cache together. */
export function openCache(settings: CacheSettings): OpenCache {
  const { backend, clock, monitor, defaultLifetime } = settings;
  const memory = 'peek' in backend ? backend : undefined;
  const storage = createStorage(settings, memory);
  const local = settings.local && new LocalLayer(settings.local, clock, monitor.eviction);
  const bus = local && new LocalBus(backend, local);
  // Until a delayed invalidation arrives, other processes may make new local copies of what it covers.
  const invalidator = new Invalidator(storage, () => bus?.announce('all', []));
  const collector = new GarbageCollector(storage);
  const tokens = new Tokens(storage, collector);
  const packer = new Packer(storage, settings.frontend);
  const reader = new Reader(storage, invalidator, !memory);
  const writer = new Writer(storage, tokens, invalidator);
  const changes = new Changes({ storage, packer, reader, writer, invalidator, collector, local, bus });
  const lookup = new Lookup(new ReadBatcher(reader, backend.synchronous ?? false), packer, clock, local);

  let sequence = 0;
  let closed = false;
  const nextSequence = () => ++sequence;
  const isClosed = () => closed;
  const flights = new Flights({ storage, packer, nextSequence }, tokens, (count) => collector.afterWrites(count));
  const inProcess = memory ? new MemoryReader(memory, clock) : local;
  const parts = { storage, lookup, flights, packer, changes, collector, inProcess };

  return {
    cache: new Frontend({ ...parts, defaultLifetime, nextSequence, isClosed }),
    ping: async () => void (await backend.getMany([storage.keyspace.cacheToken])),
    async close() {
      closed = true;
      collector.close();
      local?.close();
      await Promise.all([flights.close(), changes.settled()]);
      await invalidator.close();
      await backend.close?.();
    },
  };
}

function createStorage(settings: CacheSettings, memory: MemoryBackend | undefined): Storage {
  const { backend, compression, secret, clock, monitor } = settings;
  const keyspace = new Keyspace(memory ? '' : settings.namespace);
  // In memory, the table of tag sets must stay small beside the cache's own limit.
  const tagSets = new TagSets(keyspace, memory ? Math.ceil(Math.min(memory.maxValueBytes! / 16, 2 ** 22)) : 2 ** 23);
  const format = memory
    ? new ObjectFormat(keyspace, { copy: memory.copy, compression })
    : new ByteFormat(tagSets, secret === undefined ? checksum : signature(secret), compression);
  return { backend, format, keyspace, tagSets, clock, monitor };
}
