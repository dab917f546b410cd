import { attempt, type Backend, type Cache, type Clock, type MemoryBackend } from '@unstale/core';
import { Changes } from './changes.js';
import type { CacheDirectory } from './dependencies/cache-directory.js';
import { InvalidationLog } from './dependencies/invalidation-log.js';
import { TokenSource } from './dependencies/token-source.js';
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
import type { Entry } from './records/records.js';
import { TagSets } from './records/tag-sets.js';
import { GarbageCollector } from './storage/garbage-collector.js';
import { Invalidator } from './storage/invalidator.js';
import { ReadBatcher } from './storage/read-batcher.js';
import { Reader } from './storage/reader.js';
import { SeenDeadlines } from './storage/seen-deadlines.js';
import type { Storage } from './storage/storage.js';
import { Tokens } from './storage/tokens.js';
import { Writer } from './storage/writer.js';
import type { Codecs } from './values/codecs.js';

export interface CacheSettings {
  readonly backend: Backend | MemoryBackend;
  /** Whether the backend is `null`. */
  readonly disabled: boolean;
  readonly directory: CacheDirectory;
  readonly namespace: string;
  readonly frontend: FrontendName;
  readonly defaultLifetime: number;
  readonly compression: boolean;
  readonly codecs: Codecs;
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
  const { backend, clock, defaultLifetime, directory, disabled } = settings;
  let sequence = 0;
  let closed = false;
  const nextSequence = () => ++sequence;
  const isClosed = () => closed;

  const memory = 'peek' in backend ? backend : undefined;
  const storage = createStorage(settings, memory);
  const log = new InvalidationLog(directory);
  const local = settings.local && new LocalLayer(settings.local, log, storage);
  const bus = local && new LocalBus(backend, local);
  // Until a delayed invalidation arrives, other processes may make new local copies of what it covers.
  const invalidator = new Invalidator(storage, () => bus?.announce('all', []));
  const collector = new GarbageCollector(storage);
  const tokens = new Tokens(storage, collector);
  const source = new TokenSource({ directory, storage, tokens, invalidator, log, memory, disabled, isClosed });
  const packer = new Packer(storage, settings.frontend);
  const reader = new Reader(source, invalidator);
  const writer = new Writer(storage, tokens, invalidator);
  const changes = new Changes({ storage, packer, reader, writer, invalidator, collector, log, local, bus });
  const lookup = new Lookup(new ReadBatcher(reader, backend.synchronous ?? false), packer, clock, local);

  // A failure has been reported as an event.
  const removeKeys = (keys: readonly string[]) =>
    void (
      closed ||
      attempt(
        () => changes.invalidate('keys', keys),
        () => undefined,
      )
    );
  const onStored = (key: string, { dependencies }: Entry) => {
    log.recordLoaded(key);
    reader.expectDependencies(key, dependencies?.list);
  };
  const flightContext = { storage, packer, nextSequence, removeKeys, onStored };
  const flights = new Flights(flightContext, source, tokens, (count) => collector.afterWrites(count));
  const inProcess = memory ? new MemoryReader(memory, directory, clock) : local;
  const parts = { storage, source, lookup, flights, packer, changes, collector, inProcess };
  directory.add(source);

  return {
    cache: new Frontend({ ...parts, codecs: settings.codecs, defaultLifetime, nextSequence, isClosed }),
    ping: async () => void (await backend.getMany([storage.keyspace.cacheToken])),
    async close() {
      closed = true;
      collector.close();
      local?.close();
      await Promise.all([flights.close(), changes.settled(), source.timedTags.close()]);
      await invalidator.close();
      await backend.close?.();
    },
  };
}

function createStorage(settings: CacheSettings, memory: MemoryBackend | undefined): Storage {
  const { backend, codecs, compression, secret, clock, monitor } = settings;
  const keyspace = new Keyspace(memory ? '' : settings.namespace);
  // In memory, the table of tag sets must stay small beside the cache's own limit.
  const tagSets = new TagSets(keyspace, memory ? Math.ceil(Math.min(memory.maxValueBytes! / 16, 2 ** 22)) : 2 ** 23);
  const values = { codecs, compression, copy: memory?.copy ?? true };
  const format = memory
    ? new ObjectFormat(keyspace, tagSets, values)
    : new ByteFormat(tagSets, settings.directory, secret === undefined ? checksum : signature(secret), values);
  return { backend, format, keyspace, tagSets, deadlines: new SeenDeadlines(settings.directory), clock, monitor };
}
