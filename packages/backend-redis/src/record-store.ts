import {
  sendBatch,
  MAX_SLICE_WEIGHT,
  recordWeight,
  untilSettled,
  type BackendSwap,
  type BackendWrite,
  type BuiltInBackend,
} from '@unstale/core';
import { deleteRecords, readRecords, setRecord } from './commands/plain-commands.js';
import { writeRecords } from './commands/write-script.js';
import type { Topology } from './topology/topology.js';
import type { RedisConnection } from './wire/redis-connection.js';

/** A compare-and-set carries two values, and Redis buffers at most 1 GiB for a client. */
const MAX_VALUE_BYTES = 256 * 2 ** 20;

type Command<Item, Result> = (connection: RedisConnection, items: Item[], deadline: number) => Promise<Result[]>;

export function createRecordStore(topology: Topology, reportError: (error: unknown) => void): BuiltInBackend {
  /** Keys with the same route may be sent in one command. In a Cluster, each key is its own route. */
  const routeOf = (key: string) => (topology.isSharded ? key : '');
  const routeOfRecord = (record: { readonly key: string }) => routeOf(record.key);
  const sender =
    <Item, Result>(command: Command<Item, Result>, isRepeatable = false) =>
    (route: string, items: Item[], weight: number) =>
      topology.send(route, (connection, deadline) => command(connection, items, deadline), weight, isRepeatable);

  const setMany = (writes: readonly BackendWrite[]) =>
    untilSettled((onSend) => {
      const send = sender<BackendWrite, boolean>((connection, slice, deadline) => {
        return writeRecords(connection, slice, onSend(deadline));
      });
      return sendBatch(writes, { targetOf: routeOfRecord, weightOf: recordWeight, send });
    });

  async function deleteMany(keys: readonly string[]): Promise<void> {
    await sendBatch(keys, { targetOf: routeOf, send: sender(deleteRecords, true) });
  }

  // For one record, `setRecord` is faster than the script. It sends several commands, though, and a Cluster redirect
  // covers only one.
  function setThenDelete(writes: readonly BackendWrite[], keys: readonly string[]): Promise<void> {
    if (writes.length > 1) return setMany(writes).then(() => deleteMany(keys));
    const write = writes[0]!;
    return untilSettled((onSend) =>
      topology.send(
        '',
        (connection, deadline) => setRecord(connection, write, onSend(deadline), keys),
        recordWeight(write),
      ),
    );
  }

  async function readInSlices(keys: readonly string[]): Promise<(Buffer | undefined)[]> {
    for (;;) {
      const { adoptions } = topology.histories;
      const values = await sendBatch(keys, {
        targetOf: routeOf,
        send: sender(readRecords, true),
        onPartialFailure: reportError,
      });
      // One node may have given the cache's token just before another, which has gone back in time, had it deleted.
      if (adoptions === topology.histories.adoptions) return values;
    }
  }

  return {
    maxValueBytes: MAX_VALUE_BYTES,
    ...(!topology.isSharded && { deletesInOrder: true, setThenDelete }),
    getMany(keys) {
      if (!topology.isSharded && keys.length <= MAX_SLICE_WEIGHT) {
        return topology.send('', (connection) => readRecords(connection, keys), keys.length, true);
      }
      return readInSlices(keys);
    },
    setMany,
    deleteMany,
    compareAndSetMany: (swaps) =>
      sendBatch(swaps, {
        targetOf: routeOfRecord,
        weightOf: recordWeight,
        send: sender<BackendSwap, boolean>(writeRecords),
      }),
  };
}
