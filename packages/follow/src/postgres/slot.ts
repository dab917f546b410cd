import { randomBytes } from 'node:crypto';
import { asError, loadLibrary } from '@unstale/core';
import type { Client, ClientConfig } from 'pg';
import type * as Replication from 'pg-logical-replication';
import type { StreamListener } from '../stream.js';
import { LogPosition, SETUP_MS } from '../waiting.js';

const ACKNOWLEDGE_MS = 1000;

/**
 * The server drops the slot of a process that is frozen, or has given up waiting for it, whatever its own settings.
 * The others make equal values give equal text.
 */
const SETTINGS = `SET wal_sender_timeout = ${SETUP_MS}; SET lock_timeout = ${SETUP_MS - 5000}; SET statement_timeout = 0;
  SET idle_in_transaction_session_timeout = 0; SET DateStyle = ISO; SET extra_float_digits = 3; SET quote_all_identifiers = off`;

export const toPosition = (lsn: string): bigint =>
  BigInt(`0x${lsn.replace(/\/(\w+)/, (_, low: string) => low.padStart(8, '0'))}`);
export const toLsn = (position: bigint): string =>
  `${(position >> 32n).toString(16)}/${(position & 0xffff_ffffn).toString(16)}`;

/**
 * A temporary replication slot, which ends with its connection and so cannot fill a disk. It uses test_decoding, which
 * needs no publication: a published table refuses updates whenever it has no primary key.
 */
export class Slot {
  readonly name = `unstale_${randomBytes(8).toString('hex')}`;
  /** Every commit before it has been passed on. */
  readonly position: LogPosition;
  readonly #service: Replication.LogicalReplicationService;
  #messages = 0;
  #cancelTimer: (() => void) | undefined;

  /** `onLine` says whether the line ended a transaction. */
  constructor(
    config: ClientConfig,
    private readonly listener: StreamListener,
    onLine: (line: Buffer) => boolean,
  ) {
    const { LogicalReplicationService } = loadLibrary<typeof Replication>('pg-logical-replication');
    this.position = new LogPosition(listener.clock, () => this.#messages);
    this.#service = new LogicalReplicationService(config, { acknowledge: { auto: false, timeoutSeconds: 0 } });
    this.#service.on('error', listener.fail);
    this.#service.on('data', (lsn: string, line: Buffer) => {
      this.#messages++;
      try {
        if (onLine(line)) this.position.advance(toPosition(lsn));
      } catch (error) {
        listener.fail(error);
      }
    });
    this.#service.on('heartbeat', (lsn: string, _time: number, mustAnswer: boolean) => {
      this.#messages++;
      this.position.advance(toPosition(lsn));
      if (mustAnswer) this.#acknowledge(false);
    });
  }

  /** It waits for the write transactions that are open. */
  open(): Promise<void> {
    const start = async (client: Client & { unref?(): void }) => {
      client.unref?.();
      await client.query(SETTINGS);
      await client.query(`CREATE_REPLICATION_SLOT ${this.name} TEMPORARY LOGICAL test_decoding NOEXPORT_SNAPSHOT`);
      await client.query(`START_REPLICATION SLOT ${this.name} LOGICAL 0/0`);
    };
    const plugin = { name: 'test_decoding', options: {}, start, parse: (line: Buffer) => line };
    return new Promise((resolve, reject) => {
      this.#service.once('start', () => resolve(this.#keepAcknowledging()));
      const end = (error: unknown) => {
        this.listener.fail(error);
        reject(asError(error));
      };
      this.#service.subscribe(plugin, this.name).then(() => end(new Error('The server ended the stream')), end);
    });
  }

  async close(): Promise<void> {
    this.#cancelTimer?.();
    await this.#service.stop();
  }

  /** The answers show that the server is alive while it decodes a large transaction. */
  #keepAcknowledging(): void {
    this.#acknowledge(true);
    this.#cancelTimer = this.listener.clock.setTimer(() => this.#keepAcknowledging(), ACKNOWLEDGE_MS);
  }

  /** Lets the server drop its log. The library adds one, and a server that shuts down waits for the exact position. */
  #acknowledge(wantsAnswer: boolean): void {
    const { value } = this.position;
    this.#service.acknowledge(toLsn(value > 0n ? value - 1n : value), wantsAnswer).catch(this.listener.fail);
  }
}
