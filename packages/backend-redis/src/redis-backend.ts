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
  type Work,
} from '@unstale/core';
import { deleteRecords, readRecords, setRecord } from './commands/plain-commands.js';
import { writeRecords } from './commands/write-script.js';
import { readSettings } from './settings/from-options.js';
import { fields, type RedisOptions } from './settings/options.js';
import { fingerprint } from './settings/settings.js';
import { createTopology } from './topology/create-topology.js';
import type { Topology } from './topology/topology.js';
import { loadIoredis } from './wire/driver.js';
import type { RedisConnection } from './wire/redis-connection.js';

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
      return topology.send('', (connection) => readRecords(connection, stored), keys.length);
    }
    return scatter(stored, {
      targetOf: (key) => this.#route(key),
      send: (route, slice, weight) => topology.send(route, (connection) => readRecords(connection, slice), weight),
      onPartialFailure: this.#context.reportError,
    });
  }

  /** Once this has rejected, the write can no longer land: if its fate is unknown, that is only after its deadline. */
  async setMany(writes: readonly BackendWrite[]): Promise<void> {
    let sentUntil = 0;
    try {
      // A redirect in a Cluster covers one command, and for a batch the script is faster.
      if (writes.length === 1 && !this.#topology.isSharded) {
        const write = this.#withPrefix(writes)[0]!;
        await this.#topology.send(
          '',
          (connection, until) => setRecord(connection, write, (sentUntil = until)),
          weigh(write),
        );
      } else {
        await this.#write(writes, (deadline) => (sentUntil = deadline));
      }
    } catch (error) {
      const remaining = sentUntil - performance.now();
      if (remaining > 0 && !(error instanceof BackendRefusal)) await delay(remaining + 1);
      throw error;
    }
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

  #write(records: readonly (BackendWrite | BackendSwap)[], onSend?: (deadline: number) => void): Promise<boolean[]> {
    return scatter(this.#withPrefix(records), {
      targetOf: (record) => this.#route(record.key),
      weightOf: weigh,
      send: (route, slice, weight) => {
        const work: Work<RedisConnection, boolean[]> = (connection, deadline) => {
          onSend?.(deadline);
          return writeRecords(connection, slice, deadline);
        };
        return this.#topology.send(route, work, weight);
      },
    });
  }

  #withPrefix<Item extends { readonly key: string }>(records: readonly Item[]): readonly Item[] {
    return this.#keyPrefix ? records.map((record) => ({ ...record, key: this.#keyPrefix + record.key })) : records;
  }

  /** Keys with the same route may share a command. */
  #route(key: string): string {
    return this.#topology.isSharded ? key : '';
  }

  #prefixed(keys: readonly string[]): readonly string[] {
    return this.#keyPrefix ? keys.map((key) => this.#keyPrefix + key) : keys;
  }
}
