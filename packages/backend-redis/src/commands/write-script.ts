import { performance } from 'node:perf_hooks';
import { BackendRefusal, type BackendSwap, type BackendWrite } from '@unstale/core';
import type { RedisConnection } from '../wire/redis-connection.js';
import type { Argument } from '../wire/request-writer.js';

/** Redis refuses an expiry that overflows, so a lifetime of more than a century is stored without one. */
const LONGEST_LIFETIME = 100 * 365 * 24 * 60 * 60;

/**
 * Writes records, unless the caller's deadline has passed on the server's clock: a write that was held up on the way
 * must not land on top of a later invalidation. It replies with the time and, if it ran, with 1 or 0 for each record.
 * A record's arguments are its condition (Any, Missing or Equal), the expected bytes, the value and the expiry.
 * MGET is used because it reads a key of another type as missing.
 */
const SCRIPT = `local call,reply=redis.call,{0}
if ARGV[1]~='0' then local time=call('TIME') reply[1]=time[1]*1e3+time[2]/1e3
if reply[1]>=ARGV[1]+0 then return reply end end
for i,key in ipairs(KEYS) do local condition,expected,value,expiry=unpack(ARGV,i*4-2,i*4+1)
reply[i+1]=0
if condition=='A' or call('MGET',key)[1]==(condition=='E' and expected) then reply[i+1]=1
if expiry=='delete' then call('DEL',key) elseif expiry=='0' then call('SET',key,value)
else call('SET',key,value,'PX',expiry) end end end
return reply`;

/** Sends the whole script each time. EVALSHA would need a retry after a server restart, which reorders writes. */
export async function writeRecords(
  connection: RedisConnection,
  records: readonly (BackendWrite | BackendSwap)[],
  deadline: number,
): Promise<boolean[]> {
  const args: Argument[] = [SCRIPT, records.length];
  for (const { key } of records) args.push(key);
  const deadlineIndex = args.push(0) - 1;
  for (const record of records) {
    const expected = 'expected' in record && record.expected;
    const condition = expected === false ? 'A' : expected ? 'E' : 'M';
    args.push(condition, expected || '', record.value ?? '', record.value ? expiryFor(record.lifetime) : 'delete');
  }
  for (;;) {
    const position = ++connection.writes;
    const sentAt = performance.now();
    args[deadlineIndex] = connection.clock.toServerTime(deadline);
    const reply = await connection.call<number[]>('eval', args);
    const serverTime = reply.shift();
    if (serverTime) connection.clock.observe(serverTime, sentAt, performance.now());
    if (reply.length > 0) return reply.map(Boolean);
    checkCanResend(connection, position, deadline);
  }
}

/**
 * Throws unless a write that the server dropped as late may be sent again. It may if the deadline has not really passed
 * (so the server's clock jumped), and no later write has been sent that it could overwrite.
 */
export function checkCanResend(connection: RedisConnection, position: number, deadline: number): void {
  if (position === connection.writes && performance.now() < deadline) return;
  const advice = 'Try again, or raise the "timeout" option.';
  throw new BackendRefusal(`A write reached Redis at ${connection.serverName} too late, and was dropped. ${advice}`);
}

/** Milliseconds, or 0 for none. */
export function expiryFor(lifetime: number): number {
  return lifetime > LONGEST_LIFETIME ? 0 : Math.ceil(lifetime * 1000);
}
