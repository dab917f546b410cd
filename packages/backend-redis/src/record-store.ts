import { performance } from 'node:perf_hooks';
import { setTimeout as delay } from 'node:timers/promises';
import {
  BackendRefusal,
  scatter,
  SLICE_WEIGHT,
  weigh,
  type Backend,
  type BackendSwap,
  type BackendWrite,
} from '@unstale/core';
import { deleteRecords, readRecords, setRecord } from './commands/plain-commands.js';
import { writeRecords } from './commands/write-script.js';
import type { Topology } from './topology/topology.js';
import type { RedisConnection } from './wire/redis-connection.js';

/** A swap carries two values, and Redis buffers at most 1 GiB for a client. */
const MAX_VALUE_BYTES = 256 * 2 ** 20;
/** Redis compares whole milliseconds, and a timer may fire a little early. */
const DEADLINE_SLACK_MS = 3;

type Command<Item, Result> = (connection: RedisConnection, items: Item[], deadline: number) => Promise<Result[]>;

export function createRecordStore(topology: Topology, reportError: (error: unknown) => void): Backend {
  /** Keys with the same route may share a command. */
  const routeOf = (key: string) => (topology.isSharded ? key : '');
  const routeOfRecord = (record: { readonly key: string }) => routeOf(record.key);
  const sender =
    <Item, Result>(command: Command<Item, Result>) =>
    (route: string, items: Item[], weight: number) =>
      topology.send(route, (connection, deadline) => command(connection, items, deadline), weight);

  function set(writes: readonly BackendWrite[], onSend: (deadline: number) => number): Promise<unknown> {
    // Plain commands are faster for one record, but there are two, and a redirect in a Cluster covers only one.
    if (writes.length === 1 && !topology.isSharded) {
      const write = writes[0]!;
      return topology.send('', (connection, deadline) => setRecord(connection, write, onSend(deadline)), weigh(write));
    }
    const send = sender<BackendWrite, boolean>((connection, slice, deadline) => {
      return writeRecords(connection, slice, onSend(deadline));
    });
    return scatter(writes, { targetOf: routeOfRecord, weightOf: weigh, send });
  }

  return {
    maxValueBytes: MAX_VALUE_BYTES,
    getMany(keys) {
      if (!topology.isSharded && keys.length <= SLICE_WEIGHT) {
        return topology.send('', (connection) => readRecords(connection, keys), keys.length);
      }
      return scatter(keys, { targetOf: routeOf, send: sender(readRecords), onPartialFailure: reportError });
    },
    // Once this has rejected, the write can no longer land. If its fate is unknown, that is only after its deadline.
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
      await scatter(keys, { targetOf: routeOf, send: sender(deleteRecords) });
    },
    compareAndSetMany: (swaps) =>
      scatter(swaps, { targetOf: routeOfRecord, weightOf: weigh, send: sender<BackendSwap, boolean>(writeRecords) }),
  };
}
