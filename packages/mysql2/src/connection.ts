import { errorMonitor } from 'node:events';
import { asError } from '@unstale/core';
import { type ConnectionState, type DriverConnection, Session, type Wrapper } from '@unstale/wrapper';
import { readState } from './connection-state.js';
import type { Command, Connection, Packet, PacketClass } from './mysql2-internals.js';
import { type Ending, endingOf } from './packets.js';
import type { MysqlAnalysis } from './sql/analyse.js';

/** Our queries must not depend on the user's options. Every value comes as text. */
const OWN_OPTIONS = {
  rowsAsArray: false,
  nestTables: false,
  typeCast: (field: { string(): unknown }) => field.string(),
};

/** A connection of the driver's, as the session needs to see it. */
export class MysqlConnection implements DriverConnection {
  readonly session: Session;
  readonly opening = undefined;
  database: string;
  /** Known once one of our queries has been answered. */
  packetClass: PacketClass | undefined;
  /** The database in which each statement was prepared. It keeps that one after a USE. */
  readonly preparedIn = new WeakMap<object, string>();
  #failure: unknown;
  #inTransaction = false;
  #nextTransactionIsSet = false;
  #readsUncommitted = false;
  #locksTables = false;
  #onClose: (() => void) | undefined;

  constructor(
    readonly wrapper: Wrapper,
    readonly client: Connection,
    private readonly addCommand: Connection['addCommand'],
  ) {
    this.session = new Session(wrapper, this);
    this.database = client.config.database ?? '';
    client.on(errorMonitor, (error: unknown) => this.noteError(error));
    client.stream.once('close', () => this.noteError(closedError()));
  }

  get status(): 'idle' | 'open' {
    return this.#inTransaction || this.#nextTransactionIsSet ? 'open' : 'idle';
  }

  get closed(): boolean {
    return this.#failure !== undefined || this.client._closing === true;
  }

  get bypassesCache(): boolean {
    return this.#readsUncommitted || this.#locksTables;
  }

  noteError(error: unknown): void {
    if (!(error as { fatal?: boolean } | null)?.fatal) return;
    this.#failure ??= error;
    this.#onClose?.();
  }

  /** Gives the driver the command. Resolves once its answer has ended, with the last packet, or the connection has. */
  send(command: Command, onPacket?: (packet: Packet) => void): Promise<Packet | undefined> {
    if (this.closed) {
      this.refuse(command, this.#failure ?? closedError());
      return Promise.resolve(undefined);
    }
    return new Promise((resolve) => {
      this.#onClose = () => resolve(undefined);
      const { execute } = command;
      command.execute = (packet, connection) => {
        // The driver moves the offset as it reads.
        const unread = packet && { buffer: packet.buffer, offset: packet.offset, end: packet.end };
        if (unread) onPacket?.(unread);
        this.packetClass ??= packet?.constructor as PacketClass | undefined;
        const isDone = execute.call(command, packet, connection);
        if (isDone) resolve(unread);
        return isDone;
      };
      this.addCommand.call(this.client, command);
    });
  }

  /** Fails a command that was not sent, where the driver would report it. */
  refuse(command: Command, error: unknown): void {
    if (command.onResult) command.onResult(error);
    else if (this.#failure === undefined) process.nextTick(() => this.client.emit('error', error));
  }

  /** Follows what a statement did to the connection. `last` is the packet that ended its answer. */
  update(analysis: MysqlAnalysis, sql: string, usesTables: boolean, last: Packet | undefined): Ending | undefined {
    const ending = last && endingOf(last);
    // An error does not say whether a transaction is open. The next answer will.
    this.#inTransaction = ending?.inTransaction ?? (this.#inTransaction || analysis.begins);
    const usesUpSetting = ending !== undefined && (usesTables || analysis.ends !== undefined || ending.inTransaction);
    this.#nextTransactionIsSet =
      analysis.setsNextTransaction === true || (this.#nextTransactionIsSet && !usesUpSetting);
    if (!analysis.needsSchema && /uncommitted/i.test(sql)) this.#readsUncommitted = true;
    if (ending || analysis.locksTables) this.#locksTables = analysis.locksTables ?? this.#locksTables;
    if (ending) this.database = analysis.uses ?? this.database;
    return ending;
  }

  /** After `changeUser` or `reset`, which roll back and release everything. */
  startAnew(): void {
    this.#inTransaction = this.#nextTransactionIsSet = this.#locksTables = false;
    this.database = this.client.config.database ?? '';
    this.session.view.forgetState();
  }

  readonly query = async (sql: string): Promise<Record<string, unknown>[]> => {
    const { client } = this;
    let command!: Command;
    const rows = new Promise<Record<string, unknown>[]>((resolve, reject) => {
      const onResult = (error: unknown, found: unknown) => {
        this.noteError(error);
        if (error) reject(asError(error));
        else resolve(found as Record<string, unknown>[]);
      };
      command = client.constructor.createQuery({ sql, ...OWN_OPTIONS }, onResult, undefined, client.config);
    });
    const answered = this.send(command).then((last) => {
      if (!last) throw (this.#failure as Error | undefined) ?? closedError();
      // Autocommit may be off from the start.
      this.#inTransaction = endingOf(last)?.inTransaction ?? this.#inTransaction;
    });
    return (await Promise.all([rows, answered]))[0];
  };

  async readState(): Promise<ConnectionState> {
    const { host, port, socketPath } = this.client.config;
    const state = await readState(this.query, socketPath ?? `${host}:${port}`, this.client.threadId);
    this.#readsUncommitted = state.readsUncommitted;
    this.database = state.database;
    return state;
  }
}

function closedError(): Error {
  return Object.assign(new Error("Can't add new command when connection is in closed state"), { fatal: true });
}
