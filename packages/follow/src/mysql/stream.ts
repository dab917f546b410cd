import { loadLibrary } from '@unstale/core';
import type * as Zongji from '@vlasky/zongji';
import type { UnfollowedTable } from '../api.js';
import { RowTags } from '../row-tags.js';
import type { ServerTarget } from '../server-target.js';
import { type Changes, type ChangeStream, type CommitId, reportSchemaChange, type StreamListener } from '../stream.js';
import { SETUP_MS, SILENCE_MS, within } from '../waiting.js';
import { Binlog, toPosition } from './binlog.js';
import { addRows, effectOf, withoutTriggers } from './events.js';
import { checkSetup, isDenied, readNamed, readUnfollowed, type ServerFacts } from './setup.js';

/** The events that change no row. Any other that is not understood flushes everything. */
const BOOKKEEPING =
  /^(Rotate|Format|\w*Gtid\w*|IntVar|TableMap|Heartbeat|BinlogCheckpoint|AnnotateRows|RowsQuery|StartEncryption)$/;
/** The library skips the rows of a table that has more columns than its catalogue shows, and goes on. */
const ROWS_SKIPPED = /schema changed between binlog event and metadata fetch/;

/** MySQL's and MariaDB's changes from the binary log. A commit's id is its GTID on MySQL, and its position on MariaDB. */
export class MysqlStream implements ChangeStream {
  unfollowed: readonly UnfollowedTable[] = [];
  readonly #binlog: Binlog;
  #server!: ServerFacts;
  #rowTags!: RowTags;
  #transaction: Changes;
  /** The statements since the schema was read, any of which may be DDL. */
  #statements: CommitId[] = [];

  constructor(
    private readonly target: ServerTarget,
    private readonly listener: StreamListener,
  ) {
    this.#binlog = new Binlog(target, listener);
    this.#transaction = listener.newChanges();
  }

  async open(): Promise<CommitId[]> {
    const { query } = this.#binlog;
    this.#server = await checkSetup(query);
    const { File, Position } = await this.#readEnd();
    const committing = this.#server.isMariaDb ? [String(toPosition(File, Position))] : await this.#readOwnedGtids();
    this.#statements = [...committing];
    await this.#readTables();
    const reading = this.#binlog.read(File, Number(Position), this.#onEvent, this.#onError);
    await within(this.listener.clock, SILENCE_MS, reading).catch(async (error: unknown) => {
      if (isDenied(error)) await checkSetup(query, true);
      throw error;
    });
    return committing;
  }

  async catchUp(): Promise<void> {
    const { position } = this.#binlog;
    const reached = position.value;
    const { File, Position } = await this.#readEnd();
    const end = toPosition(File, Position);
    if (end < reached) throw new Error('The binary log was reset');
    await position.reach(end);
    if (this.#statements.length === 0) return;
    // Rows that arrived meanwhile were read with the old schema, so everything is flushed once more.
    if (await this.#readTables()) reportSchemaChange(this.listener);
  }

  async visibility(): Promise<(id: CommitId) => boolean> {
    const { query } = this.#binlog;
    if (this.#server.isMariaDb) {
      const status = await readNamed(query, "SHOW STATUS LIKE 'Binlog\\_snapshot\\_%'");
      const committed = toPosition(status.binlog_snapshot_file!, status.binlog_snapshot_position!);
      return (id) => BigInt(id) <= committed;
    }
    const [row] = await query<{ executed: string }>('SELECT @@GLOBAL.gtid_executed AS executed');
    const executed = loadLibrary<typeof Zongji>('@vlasky/zongji').GtidSet.parse(row!.executed.replace(/\s/g, ''));
    return (id) => executed.contains(id as string);
  }

  close(): Promise<void> {
    return this.#binlog.close();
  }

  readonly #onEvent = (event: Zongji.AnyBinlogEvent, end: bigint): void => {
    const type = event.getTypeName();
    if (/^(Write|Update|Delete)Rows$/.test(type))
      return addRows(this.#transaction, this.#rowTags, event as Zongji.WriteRowsEvent);
    if (type === 'Gtid' || type === 'MariadbGtid') this.#transaction = this.listener.newChanges();
    if (BOOKKEEPING.test(type)) return;
    const isEnd = type === 'Xid' || type === 'XaPrepare';
    const effect =
      type === 'Query' ? effectOf(event as Zongji.QueryEvent, this.target.database) : isEnd ? 'commit' : 'everything';
    if (effect === 'none') return;
    const id = this.#server.isMariaDb ? String(end) : event.gtid;
    if (effect === 'everything') this.#transaction.addSchema();
    if (id === undefined) throw new Error('The log has an event without a GTID');
    if (this.#transaction.schema) this.#statements.push(id);
    // A statement may be in the middle of a transaction, whose end then reports the same changes again.
    this.listener.commit(this.#transaction, [id]);
  };

  readonly #onError = (error: Error): void => {
    if (ROWS_SKIPPED.test(error.message)) this.#transaction.add('all');
    else this.listener.fail(error);
  };

  async #readEnd(): Promise<{ File: string; Position: number | string }> {
    return (await this.#binlog.query<{ File: string; Position: number | string }>(this.#server.statusSql))[0]!;
  }

  /** The transactions that are in the log and still committing. The server gives them as `uuid:1#thread:2#thread`. */
  async #readOwnedGtids(): Promise<string[]> {
    const [row] = await this.#binlog.query<{ owned: string }>('SELECT @@GLOBAL.gtid_owned AS owned');
    return row!.owned.split(',').flatMap((group) => {
      const source = /^\s*(.*?):\d+#/.exec(group)?.[1];
      return Array.from(group.matchAll(/:(\d+)#/g), ([, number]) => `${source}:${number}`);
    });
  }

  /** Says whether it read them. The catalogue shows a statement's effect only once that is visible. */
  async #readTables(): Promise<boolean> {
    const { query } = this.#binlog;
    const statements = this.#statements.splice(0);
    const isVisible = await this.visibility();
    const hidden = statements.filter((id) => !isVisible(id));
    this.#statements = [...hidden, ...this.#statements];
    if (this.#rowTags && hidden.length === statements.length) return false;
    const schema = withoutTriggers(await this.target.readSchema((sql) => query(sql, SETUP_MS)));
    this.unfollowed = await readUnfollowed(query, schema);
    this.#rowTags = new RowTags(this.listener.tag, schema);
    return true;
  }
}
