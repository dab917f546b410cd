import type { FunctionDefinition, FunctionTable } from '../types/function-definition.js';
import { TEXT, UNSIGNED } from '../types/value-type.js';
import { call, enclosed, shared } from './render.js';

// PostgreSQL has SHA-1 and CRC-32 only in extensions, so there they are recursive queries on 32-bit words.

const WORD = 0xffffffff;

const rotated = (word: string, bits: number) => `((((${word}) << ${bits}) | ((${word}) >> ${32 - bits})) & ${WORD})`;

/**
 * A recursive query with one row for each round. `w` holds the next sixteen words of the schedule, and `h` the state
 * before the block.
 */
function sha1(data: string): string {
  const padding = `decode('80' || repeat('00', (119 - length(${data}) % 64) % 64), 'hex')`;
  const message = `${data} || ${padding} || int8send(8 * CAST(length(${data}) AS bigint))`;
  const block = (offset: string) =>
    `ARRAY(SELECT CAST(CAST('x' || encode(substr(m, ${offset} + 4 * i + 1, 4), 'hex') AS bit(32)) AS bigint) ` +
    'FROM generate_series(0, 15) AS i)';
  const mixed =
    'CASE t % 81 / 20 WHEN 0 THEN ((s[2] & s[3]) | ((~s[2]) & s[4])) + 1518500249 ' +
    'WHEN 1 THEN (s[2] # s[3] # s[4]) + 1859775393 ' +
    'WHEN 2 THEN ((s[2] & s[3]) | (s[2] & s[4]) | (s[3] & s[4])) + 2400959708 ' +
    'ELSE (s[2] # s[3] # s[4]) + 3395469782 END';
  const round = `ARRAY[(${rotated('s[1]', 5)} + ${mixed} + s[5] + w[1]) & ${WORD}, s[1], ${rotated('s[2]', 30)}, s[3], s[4]]`;
  const five = [1, 2, 3, 4, 5];
  const sum = `ARRAY[${five.map((at) => `(h[${at}] + s[${at}]) & ${WORD}`).join(', ')}]`;
  const start = `CAST('{1732584193,4023233417,2562383102,271733878,3285377520}' AS bigint[])`;
  const atBlockEnd = (next: string, otherwise: string) => `CASE WHEN t % 81 = 80 THEN ${next} ELSE ${otherwise} END`;
  const schedule = atBlockEnd(block('(t + 1) / 81 * 64'), `w[2:] || ${rotated('w[14] # w[9] # w[3] # w[1]', 1)}`);
  return (
    `(WITH RECURSIVE _padded(m) AS MATERIALIZED (SELECT ${message}), _rounds(t, h, s, w) AS (` +
    `SELECT 0, ${start}, ${start}, ${block('0')} FROM _padded UNION ALL ` +
    `SELECT t + 1, ${atBlockEnd(sum, 'h')}, ${atBlockEnd(sum, round)}, ${schedule} ` +
    'FROM _rounds, _padded WHERE t < length(m) / 64 * 81) ' +
    `SELECT ${five.map((at) => `lpad(to_hex(h[${at}]), 8, '0')`).join(' || ')} ` +
    'FROM _rounds, _padded WHERE t = length(m) / 64 * 81)'
  );
}

/** A recursive query with one row for each bit. */
function crc32(data: string): string {
  const bits = `8 * length(${data})`;
  return (
    `(WITH RECURSIVE _bits(n, crc) AS (SELECT 0, ${WORD} UNION ALL ` +
    `SELECT n + 1, (crc >> 1) # (((crc & 1) # get_bit(${data}, n)) * 3988292384) FROM _bits WHERE n < ${bits}) ` +
    `SELECT crc # ${WORD} FROM _bits WHERE n = ${bits})`
  );
}

const SHA1: FunctionDefinition = {
  arity: [1, 1],
  takes: ['binary'],
  returns: TEXT,
  sqlite: call('mysql_sha1'),
  postgres: enclosed('SHA1', sha1),
};

export const hashFunctions: FunctionTable = {
  MD5: { arity: [1, 1], takes: ['binary'], returns: TEXT, sqlite: call('mysql_md5'), postgres: call('md5') },
  SHA1,
  SHA: SHA1,
  SHA2: {
    arity: [2, 2],
    takes: ['binary', 'integer'],
    returns: TEXT,
    sqlite: call('mysql_sha2'),
    postgres: shared((data, bits) => {
      const branches = [0, 224, 256, 384, 512].map((size) => `WHEN ${size} THEN sha${size || 256}(${data})`);
      return `encode(CASE ${bits} ${branches.join(' ')} END, 'hex')`;
    }),
  },
  CRC32: {
    arity: [1, 1],
    takes: ['binary'],
    returns: UNSIGNED,
    sqlite: call('mysql_crc32'),
    postgres: enclosed('CRC32', crc32),
  },
};
