import type { ControlConnection } from '../wire/control-connection.js';
import { ignoreRefusal, RedisRefusal } from '../wire/refusal.js';
import type { Reply } from '../wire/reply-parser.js';

/** What a server says about its place in replication. A field is `undefined` if it does not say. */
export interface Replication {
  readonly isReplica: boolean;
  /** `master_replid`. It changes on a restart or a promotion, and also when the first replica attaches. */
  readonly streamId: string | undefined;
  /** The `streamId` that the data came from, for some time after a promotion. */
  readonly previousStreamId: string | undefined;
}

/** Where the data of a server came from. */
export interface ServerHistory extends Replication {
  /** It stays the same only for as long as the server cannot have lost a write. `undefined` if the server does not say. */
  readonly id: string | undefined;
  /** Whether `id` is the process's own, which replicas that come and go do not change. */
  readonly wasAlwaysMaster: boolean;
  /** Whether the server started empty and was always a master, so that it holds nothing from an earlier time. */
  readonly startedEmpty: boolean;
  /** The cheapest command whose reply `parseReplication` understands, if the server allows one. */
  readonly check: readonly [name: string, argument: string] | undefined;
}

/** Every refusal but those that pass. Proxies have their own words for a command that they lack. */
const NOT_AVAILABLE = /^(?!LOADING|BUSY|NOAUTH|MASTERDOWN)/;

export const UNKNOWN_HISTORY: ServerHistory = {
  isReplica: false,
  streamId: undefined,
  previousStreamId: undefined,
  id: undefined,
  wasAlwaysMaster: false,
  startedEmpty: false,
  check: undefined,
};

export async function readHistory(control: ControlConnection): Promise<ServerHistory> {
  const info = await control.call<Reply>('info', []).catch(ignoreRefusal(NOT_AVAILABLE));
  if (info instanceof Buffer) return parseHistory(info, control.serverName);
  // No access list can forbid HELLO, which gives at least the role.
  const hello = await control.call<Reply>('hello', [2]).catch(ignoreRefusal(/^/));
  return hello ? { ...UNKNOWN_HISTORY, ...parseReplication(hello), check: ['hello', '2'] } : UNKNOWN_HISTORY;
}

export function parseHistory(info: Buffer, serverName: string): ServerHistory {
  const fields = fieldsOf(info);
  // The count of loaded keys is not final yet.
  if (fields.get('loading') === '1') throw new RedisRefusal(serverName, 'LOADING Redis is loading its data');
  const replication = replicationOf(fields);
  // Both counters came in Redis 7. Neither counts what was replayed from an append-only file.
  const wasAlwaysMaster = !replication.previousStreamId && fields.get('total_net_repl_input_bytes') === '0';
  const loadedNothing = fields.get('rdb_last_load_keys_loaded') === '0' && fields.get('aof_enabled') === '0';
  const id = replication.streamId && (wasAlwaysMaster ? fields.get('run_id') : replication.streamId);
  const startedEmpty = wasAlwaysMaster && loadedNothing;
  return { ...replication, id, wasAlwaysMaster, startedEmpty, check: ['info', 'replication'] };
}

/** Takes the reply to INFO or HELLO. */
export function parseReplication(reply: Reply): Replication {
  return replicationOf(fieldsOf(reply));
}

/** Whether a server that reports `now` has kept every write that it took since it reported `history`. */
export function continues(history: ServerHistory, now: Replication): boolean {
  if (now.isReplica !== history.isReplica) return false;
  return now.streamId === history.streamId || (history.wasAlwaysMaster && !now.previousStreamId);
}

function replicationOf(fields: ReadonlyMap<string, string>): Replication {
  const idAt = (name: string) => (/^0*$/.test(fields.get(name) ?? '') ? undefined : fields.get(name));
  return {
    isReplica: /^(slave|replica)$/.test(fields.get('role') ?? ''),
    streamId: idAt('master_replid'),
    previousStreamId: idAt('master_replid2'),
  };
}

function fieldsOf(reply: Reply): Map<string, string> {
  const fields = new Map<string, string>();
  if (reply instanceof Buffer) {
    for (const [, name, value] of reply.toString().matchAll(/^(\w+):(.*)$/gm)) fields.set(name!, value!);
  } else if (Array.isArray(reply)) {
    for (let index = 0; index < reply.length; index += 2) fields.set(String(reply[index]), String(reply[index + 1]));
  }
  return fields;
}
