import { performance } from 'node:perf_hooks';
import { BackendRefusal, type BackendSwap, type BackendWrite } from '@unstale/core';
import type { Argument, RedisConnection } from './wire/redis-connection.js';

/** Redis refuses an expiry that overflows, and a century is as good as none. */
const LONGEST_LIFETIME = 100 * 365 * 24 * 60 * 60;

/**
 * Writes records, unless the caller's deadline has passed on the server's clock: a write that was held up on the way
 * must not land on top of a later invalidation. It replies with the time, and then 1 or 0 for each record if it ran.
 * A record's arguments are its condition (Any, Missing or Equal), the expected bytes, the value and the expiry.
 * MGET is used because it reads a key of another type as missing.
 */
const WRITE_SCRIPT = `local call,reply=redis.call,{0}
if ARGV[1]~='0' then
local time=call('TIME') reply[1]=time[1]*1000+math.floor(time[2]/1000)
if reply[1]>=ARGV[1]+0 then return reply end
end
for i,key in ipairs(KEYS) do
local condition,expected,value,expiry=unpack(ARGV,i*4-2,i*4+1)
reply[i+1]=0
if condition=='A' or call('MGET',key)[1]==(condition=='E' and expected) then
reply[i+1]=1
if expiry=='delete' then call('DEL',key) elseif expiry=='0' then call('SET',key,value) else call('SET',key,value,'PX',expiry) end
end end
return reply`;

export async function readRecords(connection: RedisConnection, keys: readonly string[]) {
  const values = await connection.call<(Buffer | null | undefined)[]>('mget', keys);
  for (let index = 0; index < values.length; index++) values[index] ??= undefined;
  return values as (Buffer | undefined)[];
}

export async function deleteRecords(connection: RedisConnection, keys: readonly string[]): Promise<void> {
  connection.writes++;
  await connection.call('del', keys);
}

/** The script is sent whole each time. Sending its digest would need a retry after a restart, out of order. */
export async function writeRecords(
  connection: RedisConnection,
  records: readonly (BackendWrite | BackendSwap)[],
  deadline: number,
): Promise<boolean[]> {
  const keys = records.map((record) => record.key);
  const details: Argument[] = [];
  for (const record of records) details.push(...conditionOf(record), record.value ?? '', expiryOf(record));
  for (;;) {
    const position = ++connection.writes;
    const sentAt = performance.now();
    const args = [WRITE_SCRIPT, keys.length, ...keys, connection.clock.at(deadline), ...details];
    const [serverTime, ...outcomes] = await connection.call<number[]>('eval', args);
    const receivedAt = performance.now();
    if (serverTime) connection.clock.observe(serverTime, sentAt, receivedAt);
    if (outcomes.length > 0) return outcomes.map(Boolean);
    // Turned away with time to spare, so a clock has jumped. Nothing was written, and it may go again if still last.
    if (receivedAt < deadline && position === connection.writes) continue;
    const advice = 'Try again, or raise the "timeout" option.';
    throw new BackendRefusal(`A write reached Redis at ${connection.serverName} too late, and was dropped. ${advice}`);
  }
}

function conditionOf(record: BackendWrite | BackendSwap): [string, Argument] {
  if (!('expected' in record)) return ['A', ''];
  return record.expected === undefined ? ['M', ''] : ['E', record.expected];
}

function expiryOf({ value, lifetime }: BackendWrite | BackendSwap): Argument {
  if (value === undefined) return 'delete';
  return lifetime > LONGEST_LIFETIME ? 0 : Math.ceil(lifetime * 1000);
}
