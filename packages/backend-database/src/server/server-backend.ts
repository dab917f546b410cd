import {
  BreakerGroup,
  fingerprint,
  recordWeight,
  sendBatch,
  ServerClient,
  untilSettled,
  type BackendContext,
  type BuiltInBackend,
  type Clock,
} from '@unstale/core';
import { RowIds } from './rows.js';
import type { ServerSettings } from './settings.js';
import type { TableConnection } from './table-connection.js';

/** MariaDB's packets are at most 16 MiB by default, and PostgreSQL sends a value as text of twice its size. */
const MAX_VALUE_BYTES = { mysql: 12 * 2 ** 20, postgres: 32 * 2 ** 20 };
const MAX_SCAN_ROWS = 1024;

type Cursor = { readonly after: string };

const weightOf = (record: { key: string; value?: Buffer | undefined }) =>
  recordWeight(record) + record.key.length / 1024;

/** Keeps a cache in a table on PostgreSQL or MySQL. Caches with the same options share one connection. */
export function createServerBackend(context: BackendContext<object>, settings: ServerSettings): BuiltInBackend {
  const { clock } = context;
  const id = `database ${fingerprint([settings.url, settings.timeout, settings.driverOptions])}`;
  const { client, breakers } = context.share(id, () => openClient(settings, clock));
  const ids = new RowIds(context.namespace);
  const idsOf = (keys: readonly string[]) => keys.map((key) => ids.of(key));
  const targetOf = () => client;

  return {
    maxValueBytes: MAX_VALUE_BYTES[settings.server.engine],
    deletesInOrder: true,
    scansOverNetwork: true,
    getMany: (keys) =>
      sendBatch(keys, {
        targetOf,
        send: (_client, slice, weight) => client.send((connection) => connection.read(idsOf(slice)), weight, true),
      }),
    setMany: (writes) =>
      untilSettled((onSend) =>
        sendBatch(writes, {
          targetOf,
          weightOf,
          send: (_client, slice, weight) =>
            client.send((connection, deadline) => {
              const rows = slice.map(({ key, value, lifetime }) => ids.row(key, value, lifetime, clock.now()));
              return connection.put(rows, weight, onSend(deadline)).then(() => []);
            }, weight),
        }),
      ),
    async deleteMany(keys) {
      await sendBatch(keys, {
        targetOf,
        send: (_client, slice, weight) =>
          client.send((connection) => connection.delete(idsOf(slice)).then(() => []), weight, true),
      });
    },
    compareAndSetMany: (swaps) =>
      sendBatch(swaps, {
        targetOf,
        weightOf,
        send: (_client, slice, weight) =>
          client.send((connection) => {
            const rowSwaps = slice.map(({ key, expected, value, lifetime }) => {
              return { id: ids.of(key), expected, row: value && ids.row(key, value, lifetime, clock.now()) };
            });
            return connection.swap(rowSwaps, weight);
          }, weight),
      }),
    scan(from, limit) {
      const start = from === 'anywhere' ? ids.of(String(Math.random())) : ids.first;
      const after = typeof from === 'object' ? (from as Cursor).after : start;
      const range = { after, last: ids.last, limit: Math.min(limit, MAX_SCAN_ROWS), now: clock.now() };
      return client.send((connection) => connection.scan(range), 1, true);
    },
    close: breakers.watch(context.reportBreaker),
  };
}

function openClient(settings: ServerSettings, clock: Clock) {
  const breakers = new BreakerGroup();
  const client: ServerClient<TableConnection> = new ServerClient({
    target: settings.target,
    timeout: settings.timeout,
    clock,
    connect: async (signal) => (await import('./connect.js')).connect(settings, signal),
    onStateChange: () => breakers.update([client]),
  });
  return { client, breakers, close: () => client.close() };
}
