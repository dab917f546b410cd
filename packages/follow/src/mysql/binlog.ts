import { randomInt } from 'node:crypto';
import { connect, type Socket } from 'node:net';
import { loadLibrary } from '@unstale/core';
import type * as Zongji from '@vlasky/zongji';
import type mysql from 'mysql2';
import type { Query, ServerTarget } from '../server-target.js';
import type { StreamListener } from '../stream.js';
import { CLOSE_MS, LogPosition, SILENCE_MS, within } from '../waiting.js';

/** What the application chose for its own results must not apply to ours. */
const PLAIN_RESULTS = {
  charset: 'UTF8MB4_GENERAL_CI',
  timezone: 'Z',
  dateStrings: true,
  jsonStrings: true,
  supportBigNumbers: true,
  bigNumberStrings: false,
  decimalNumbers: false,
  rowsAsArray: false,
  nestTables: false,
  namedPlaceholders: false,
  typeCast: true,
  queryFormat: undefined,
};

/** A file's number and an offset in it, as one number that only rises. */
export const toPosition = (file: string, offset: number | string): bigint =>
  (BigInt(/\d+$/.exec(file)![0]) << 64n) + BigInt(offset);

/** The connections to a MySQL server: the library's, which read the binary log, and one for questions. */
export class Binlog {
  /** Every event before it has been passed on. */
  readonly position: LogPosition;
  readonly #sockets: Socket[] = [];
  readonly #config: mysql.ConnectionOptions;
  readonly #connection: mysql.Connection;
  #reader: Zongji.default | undefined;
  #readerSockets: Socket[] = [];

  constructor(
    private readonly target: ServerTarget,
    private readonly listener: StreamListener,
  ) {
    const stream = () => this.#connect();
    this.#config = { ...target.config, ...PLAIN_RESULTS, connectTimeout: 0, stream };
    this.#connection = loadLibrary<typeof mysql>('mysql2').createConnection({ ...this.#config });
    this.#connection.on('error', listener.fail);
    // The library passes on nothing of other databases, so only the bytes show that it is getting through their rows.
    this.position = new LogPosition(listener.clock, () =>
      this.#readerSockets.reduce((sum, { bytesRead }) => sum + bytesRead, 0),
    );
  }

  readonly query: Query = <Row>(sql: string, limit = SILENCE_MS) => {
    const rows = this.#connection.promise().query(sql);
    return within(this.listener.clock, limit, rows).then(([result]) => result as Row[]);
  };

  /** Resolves once the server has begun to send. */
  read(
    file: string,
    offset: number,
    onEvent: (event: Zongji.AnyBinlogEvent, end: bigint) => void,
    onError: (error: Error) => void,
  ): Promise<void> {
    const { default: ZongJi } = loadLibrary<typeof Zongji>('@vlasky/zongji');
    const reader = (this.#reader = new ZongJi({ ...this.#config }));
    const { database } = this.target;
    return new Promise((resolve, reject) => {
      let isReading = false;
      reader.on('error', (error: Error) => (isReading ? onError : reject)(error));
      reader.on('binlog', (event: Zongji.AnyBinlogEvent) => {
        isReading = true;
        resolve();
        try {
          const rotation = event.getTypeName() === 'Rotate' ? (event as Zongji.RotateEvent) : undefined;
          file = rotation?.binlogName ?? file;
          const end = toPosition(file, rotation?.position ?? event.nextPosition);
          onEvent(event, end);
          this.position.advance(end);
        } catch (error) {
          this.listener.fail(error);
        }
      });
      const known = this.#sockets.length;
      // The server disconnects a replica that has the same id. Administrators choose small ones.
      const serverId = randomInt(2 ** 31, 2 ** 32 - 1);
      // With lower_case_table_names, the log has the name in lower case.
      const includeSchema = Object.fromEntries([database, database.toLowerCase()].map((name) => [name, true as const]));
      reader.start({ serverId, filename: file, position: offset, includeSchema });
      this.#readerSockets = this.#sockets.slice(known);
    });
  }

  /** The library ends the server's sending thread, which would otherwise stay until the next write. */
  async close(): Promise<void> {
    const reader = this.#reader;
    const stopped = new Promise<void>((resolve) => (reader ? reader.once('stopped', resolve).stop() : resolve()));
    const ended = this.#connection.promise().end();
    await within(this.listener.clock, CLOSE_MS, Promise.allSettled([stopped, ended])).catch(() => {});
    for (const socket of this.#sockets) socket.destroy();
  }

  /** We open the sockets, so that they do not keep the process alive. */
  #connect(): Socket {
    const config = this.target.config as mysql.ConnectionOptions;
    const { socketPath, host = 'localhost', port = 3306 } = config;
    const stream: unknown = config.stream;
    const open = () =>
      socketPath ? connect(socketPath) : connect({ host, port: Number(port), noDelay: true, keepAlive: true });
    const socket =
      typeof stream === 'function' ? (stream as (options: object) => Socket)({ config: this.target.config }) : open();
    this.#sockets.push(socket);
    socket.unref?.();
    return socket;
  }
}
