import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import {
  BackendRefusal,
  sendBatch,
  MAX_SLICE_WEIGHT,
  recordWeight,
  type Backend,
  type BackendSwap,
  type BackendWrite,
} from '@unstale/core';
import { deleteRecords, readRecords, setRecord } from './commands/plain-commands.js';
import { writeRecords } from './commands/write-script.js';
import type { Topology } from './topology/topology.js';
import type { RedisConnection } from './wire/redis-connection.js';

/** A compare-and-set carries two values, and Redis buffers at most 1 GiB for a client. */
const MAX_VALUE_BYTES = 256 * 2 ** 20;
/** Redis compares whole milliseconds, and a timer may fire a little early. */
const DEADLINE_SLACK_MS = 3;

type Command<Item, Result> = (connection: RedisConnection, items: Item[], deadline: number) => Promise<Result[]>;

export function createRecordStore(topology: Topology, reportError: (error: unknown) => void): Backend {
  /** Keys with the same route may be sent in one command. In a Cluster, each key is its own route. */
  const routeOf = (key: string) => (topology.isSharded ? key : '');
  const routeOfRecord = (record: { readonly key: string }) => routeOf(record.key);
  const sender =
    <Item, Result>(command: Command<Item, Result>) =>
    (route: string, items: Item[], weight: number) =>
      topology.send(route, (connection, deadline) => command(connection, items, deadline), weight);

  function set(writes: readonly BackendWrite[], onSend: (deadline: number) => number): Promise<unknown> {
    // For one record, `setRecord` is faster than the script. It sends two commands, though, and a Cluster redirect
    // covers only one.
    if (writes.length === 1 && !topology.isSharded) {
      const write = writes[0]!;
      return topology.send(
        '',
        (connection, deadline) => setRecord(connection, write, onSend(deadline)),
        recordWeight(write),
      );
    }
    const send = sender<BackendWrite, boolean>((connection, slice, deadline) => {
      return writeRecords(connection, slice, onSend(deadline));
    });
    return sendBatch(writes, { targetOf: routeOfRecord, weightOf: recordWeight, send });
  }

  return {
    maxValueBytes: MAX_VALUE_BYTES,
    getMany(keys) {
      if (!topology.isSharded && keys.length <= MAX_SLICE_WEIGHT) {
        return topology.send('', (connection) => readRecords(connection, keys), keys.length);
      }
      return sendBatch(keys, { targetOf: routeOf, send: sender(readRecords), onPartialFailure: reportError });
    },
    // Guarantees that the write cannot be applied after this has rejected. When the outcome is unknown, that means
    // waiting for the deadline, after which the server drops the write.
    async setMany(writes) {
      let lastDeadline = 0;
      try {
        await set(writes, (deadline) => (lastDeadline = deadline));
      } catch (error) {
        const remaining = lastDeadline + DEADLINE_SLACK_MS - performance.now();
        if (remaining > 0 && !(error instanceof BackendRefusal)) await delay(remaining);
        throw error;
      }
    },
    async deleteMany(keys) {
      await sendBatch(keys, { targetOf: routeOf, send: sender(deleteRecords) });
    },
    compareAndSetMany: (swaps) =>
      sendBatch(swaps, {
        targetOf: routeOfRecord,
        weightOf: recordWeight,
        send: sender<BackendSwap, boolean>(writeRecords),
      }),
  };
}
