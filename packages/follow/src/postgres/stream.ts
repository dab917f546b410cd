import { loadLibrary } from '@unstale/core';
import type pg from 'pg';
import type { UnfollowedTable } from '../api.js';
import type { Query, ServerTarget } from '../server-target.js';
import { type Changes, type ChangeStream, type CommitId, reportSchemaChange, type StreamListener } from '../stream.js';
import { serial, SETUP_MS, SILENCE_MS, within } from '../waiting.js';
import { CATALOGUE_VERSION, readRelations, type Relation, unfollowedAmong } from './catalogue.js';
import { checkSetup, lacksOldValues, logOldValues, TAKES_ANY_STANDBY } from './setup.js';
import { Slot, toLsn, toPosition } from './slot.js';
import { Tables } from './tables.js';

const HEARTBEAT = 'unstale';
const HEARTBEAT_LINE = `message: transactional: 1 prefix: ${HEARTBEAT},`;
const [FIRST_ALTER_RETRY_MS, SLOWEST_ALTER_RETRY_MS] = [5000, 600_000];

/** A heartbeat must not wait for a standby, and each query must see the latest commits. */
const SETTINGS = `SET synchronous_commit = local; SET default_transaction_isolation = 'read committed';
  SET default_transaction_read_only = off; SET quote_all_identifiers = off; SET jit = off`;
const RUNNING = `SELECT transactionid::text AS id FROM pg_locks WHERE locktype = 'transactionid' AND granted
  AND (pid IS NULL OR pid IN (SELECT pid FROM pg_stat_activity WHERE datname = current_database()))`;

/** PostgreSQL's changes by logical decoding, with a second connection for questions. */
export class PostgresStream implements ChangeStream {
  unfollowed: readonly UnfollowedTable[] = [];
  readonly #client: pg.Client & { unref?(): void };
  readonly #slot: Slot;
  readonly #inTurn = serial();
  #tables!: Tables;
  #utf8 = true;
  #version: string | undefined;
  #transaction: Changes;
  #isHeartbeat = false;
  /** DDL is not in the stream, but its commit is. */
  readonly #lastCommits: CommitId[] = [];
  #alterAt = Infinity;
  #alterDelay = FIRST_ALTER_RETRY_MS;

  constructor(
    private readonly target: ServerTarget,
    private readonly listener: StreamListener,
  ) {
    const { Client, TypeOverrides } = loadLibrary<typeof pg>('pg');
    const config: pg.ClientConfig = {
      keepAlive: true,
      ...target.config,
      // The application's name may be one that the server takes for a standby's.
      application_name: 'unstale follow',
      connectionTimeoutMillis: SILENCE_MS,
      query_timeout: 0,
      types: new TypeOverrides(),
    };
    this.#client = new Client(config).on('error', listener.fail);
    this.#slot = new Slot(config, listener, (line) => this.#onLine(line));
    this.#transaction = listener.newChanges();
  }

  async open(): Promise<CommitId[]> {
    await this.#client.connect();
    this.#client.unref?.();
    for (const sql of [...this.target.onConnect, SETTINGS]) await this.#query(sql);
    this.#utf8 = (await checkSetup(this.#query)).utf8;
    await this.#readTables();
    await within(this.listener.clock, SETUP_MS, this.#slot.open());
    const running = (await this.#query<{ id: string }>(RUNNING)).map(({ id }) => Number(id));
    this.#lastCommits.push(...running);
    if ((await this.#readVersion()) !== this.#version) await this.#readTables();
    return running;
  }

  /** A heartbeat is written only if the log has grown, so a quiet server stays quiet. */
  async catchUp(): Promise<void> {
    const { name, position } = this.#slot;
    const [row] = await this.#query<{ lsn: string | null }>(`
      SELECT CASE WHEN pg_current_wal_insert_lsn() > '${toLsn(position.value)}'
        THEN pg_logical_emit_message(true, '${HEARTBEAT}', '')::text END AS lsn
      FROM pg_replication_slots WHERE slot_name = '${name}' AND NOT ${TAKES_ANY_STANDBY}`);
    if (!row) throw new Error('The replication slot is gone, or synchronous_standby_names has changed');
    if (row.lsn) await position.reach(toPosition(row.lsn) + 1n);
    if (!(await this.#hasNewSchema()) && this.listener.clock.monotonic() < this.#alterAt) return;
    const known = this.#version;
    await this.#readTables();
    if (this.#version !== known) reportSchemaChange(this.listener);
  }

  /** The stream gives the low 32 bits of a transaction's id, which wrap around. */
  async visibility(): Promise<(id: CommitId) => boolean> {
    const [row] = await this.#query<{ snapshot: string }>('SELECT pg_current_snapshot()::text AS snapshot');
    const [, next, ...running] = row!.snapshot.match(/\d+/g)!.map((id) => Number(BigInt.asUintN(32, BigInt(id))));
    return (id) => (((id as number) - next!) | 0) < 0 && !running.includes(id as number);
  }

  async close(): Promise<void> {
    await Promise.allSettled([this.#slot.close(), this.#client.end()]);
  }

  #onLine(line: Buffer): boolean {
    const start = line.toString('latin1', 0, HEARTBEAT_LINE.length);
    if (start.startsWith('COMMIT ')) {
      const id = Number(start.slice('COMMIT '.length));
      if (!this.#isHeartbeat) this.#lastCommits.push(id);
      this.listener.commit(this.#transaction, [id]);
      [this.#transaction, this.#isHeartbeat] = [this.listener.newChanges(), false];
      return true;
    }
    if (start === HEARTBEAT_LINE) this.#isHeartbeat = true;
    else if (!/^(BEGIN |message: )/.test(start)) this.#tables.add(this.#transaction, line);
    return false;
  }

  /** The catalogue shows a transaction's DDL only once that is visible, so it is read again until then. */
  async #hasNewSchema(): Promise<boolean> {
    const commits = this.#lastCommits.splice(0);
    if (commits.length === 0) return false;
    const isVisible = await this.visibility();
    this.#lastCommits.push(...commits.filter((id) => !isVisible(id)));
    return (await this.#readVersion()) !== this.#version;
  }

  async #readVersion(): Promise<string> {
    return (await this.#query<{ version: string }>(CATALOGUE_VERSION, SETUP_MS))[0]!.version;
  }

  /** The version is read before the tables, so DDL in between shows as a new version next time. */
  async #readTables(): Promise<void> {
    const { clock, tag } = this.listener;
    const lacking = (all: Map<string, Relation>) =>
      this.target.mayAlter ? [...all.values()].filter(lacksOldValues) : [];
    if (this.target.mayAlter) await logOldValues(this.#query, lacking(await readRelations(this.#query)), clock);
    this.#version = await this.#readVersion();
    const relations = await readRelations(this.#query);
    const schema = await this.target.readSchema((sql) => this.#query(sql, SETUP_MS));
    this.#tables = new Tables(tag, schema, relations, this.#utf8);
    this.unfollowed = unfollowedAmong(relations.values());
    const isDone = lacking(relations).length === 0;
    this.#alterAt = isDone ? Infinity : clock.monotonic() + this.#alterDelay;
    this.#alterDelay = isDone ? FIRST_ALTER_RETRY_MS : Math.min(this.#alterDelay * 2, SLOWEST_ALTER_RETRY_MS);
  }

  readonly #query: Query = <Row>(sql: string, limit = SILENCE_MS) =>
    this.#inTurn(async () => (await within(this.listener.clock, limit, this.#client.query(sql))).rows as Row[]);
}
