import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import {
  BackendRefusal,
  DEFAULT_NETWORK_TIMEOUT,
  scatter,
  SLICE_WEIGHT,
  weigh,
  type Backend,
  type BackendContext,
  type BackendDefinition,
  type BackendSwap,
  type BackendWrite,
} from '@unstale/core';
import { deleteRecords, readRecords, writeRecords } from './commands.js';
import { readSettings } from './settings/from-options.js';
import { fields, type RedisOptions } from './settings/options.js';
import { fingerprint } from './settings/settings.js';
import { createTopology } from './topology/create-topology.js';
import type { Topology } from './topology/topology.js';
import { loadIoredis } from './wire/driver.js';

export const redisBackend: BackendDefinition<RedisOptions> = {
  fields,
  validate: (options, where) => void readSettings(options, where),
  create: (context) => new RedisBackend(context),
};

class RedisBackend implements Backend {
  /** A swap carries two values, and Redis buffers at most 1 GiB for a client. */
  readonly maxValueBytes = 256 * 2 ** 20;
  readonly #context: BackendContext<RedisOptions>;
  readonly #topology: Topology;
  readonly #keyPrefix: string;
  readonly #channel: string;
  readonly #cleanUps: (() => void)[] = [];

  constructor(context: BackendContext<RedisOptions>) {
    // Loaded now, so that it does not use up the first call's deadline.
    loadIoredis();
    const { options, clock } = context;
    const settings = readSettings(options, `the options of cache "${context.cacheName}"`);
    const timeout = options.timeout ?? DEFAULT_NETWORK_TIMEOUT;
    const id = `redis ${timeout} ${fingerprint(settings)}`;
    this.#context = context;
    this.#topology = context.share(id, () => createTopology(settings, { timeout, clock }));
    this.#keyPrefix = settings.keyPrefix ?? '';
    // Channels are common to all of a server's databases.
    this.#channel = `${this.#keyPrefix}${context.namespace}invalidations:${settings.login.database ?? 0}`;
    this.#cleanUps.push(this.#topology.breakers.watch(context.reportBreaker));
  }

  getMany(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    const topology = this.#topology;
    const stored = this.#prefixed(keys);
    if (!topology.isSharded && keys.length <= SLICE_WEIGHT) {
      return topology.sendNow('', (connection) => readRecords(connection, stored), keys.length);
    }
    return scatter(stored, {
      targetOf: (key) => this.#route(key),
      send: (route, slice, weight) => topology.send(route, (connection) => readRecords(connection, slice), weight),
      onPartialFailure: this.#context.reportError,
    });
  }

  /** Once this has rejected, the write can no longer land: if its fate is unknown, that is only after its deadline. */
  async setMany(writes: readonly BackendWrite[]): Promise<void> {
    await this.#write(writes, async (deadline) => {
      if (deadline > performance.now()) await delay(deadline - performance.now() + 1);
    });
  }

  async deleteMany(keys: readonly string[]): Promise<void> {
    await scatter(this.#prefixed(keys), {
      targetOf: (key) => this.#route(key),
      send: (route, slice, weight) =>
        this.#topology.send(route, (connection) => deleteRecords(connection, slice), weight),
    });
  }

  compareAndSetMany(swaps: readonly BackendSwap[]): Promise<boolean[]> {
    return this.#write(swaps);
  }

  publish(message: string): void {
    const channel = this.#channel;
    this.#topology
      .send(channel, (connection) => connection.call('publish', [channel, message]), 1)
      .catch(this.#context.reportError);
  }

  subscribe(onMessage: (message: string) => void, onGap: () => void): void {
    const subscription = { channel: this.#channel, onMessage, onGap, onError: this.#context.reportError };
    this.#cleanUps.push(this.#topology.subscriber.add(subscription));
  }

  close(): void {
    for (const cleanUp of this.#cleanUps.splice(0)) cleanUp();
  }

  #write(
    records: readonly (BackendWrite | BackendSwap)[],
    onUnknownFate?: (deadline: number) => Promise<void>,
  ): Promise<boolean[]> {
    const prefix = this.#keyPrefix;
    return scatter(prefix ? records.map((record) => ({ ...record, key: prefix + record.key })) : records, {
      targetOf: (record) => this.#route(record.key),
      weightOf: weigh,
      send: async (route, slice, weight) => {
        let sentUntil = 0;
        try {
          return await this.#topology.send(
            route,
            (connection, deadline) => writeRecords(connection, slice, (sentUntil = deadline)),
            weight,
          );
        } catch (error) {
          if (!(error instanceof BackendRefusal)) await onUnknownFate?.(sentUntil);
          throw error;
        }
      },
    });
  }

  /** Keys with the same route may share a command. */
  #route(key: string): string {
    return this.#topology.isSharded ? key : '';
  }

  #prefixed(keys: readonly string[]): readonly string[] {
    return this.#keyPrefix ? keys.map((key) => this.#keyPrefix + key) : keys;
  }
}
