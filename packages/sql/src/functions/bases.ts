import { DIGITS } from '../runtime/encodings.js';
import type { FunctionDefinition, FunctionTable, Operand } from '../types/function-definition.js';
import { INTEGER, TEXT } from '../types/value-type.js';
import { int4 } from './bounds.js';
import { call, converted, enclosed, onBoth, perEngine } from './render.js';

const [HALF, FULL] = [2n ** 63n, 2n ** 64n];

/** `convertBase`, for PostgreSQL. */
function postgresConvertBase(text: string, from: string, to: string): string {
  const [source, target] = [`abs(${int4(from)})`, `abs(${int4(to)})`];
  const pattern = `'^[[:space:]]*([-+]?)0*([' || left('${DIGITS}', GREATEST(${source}, 1)) || ']{0,65})'`;
  const digit = `(strpos('${DIGITS}', substr(reverse(parts[2]), place, 1)) - 1)`;
  const size = `SELECT COALESCE(sum(${digit} * power(CAST(${source} AS numeric), place - 1)), 0) FROM generate_series(1, length(parts[2])) AS place`;
  const most = `CASE WHEN ${from} > 0 THEN ${FULL - 1n} WHEN parts[1] = '-' THEN ${HALF} ELSE ${HALF - 1n} END`;
  const bits = `CASE WHEN size > ${most} THEN ${most} WHEN parts[1] = '-' THEN (${FULL} - size) % ${FULL} ELSE size END`;
  const isNegative = `${to} < 0 AND bits >= ${HALF}`;
  return (
    `(WITH RECURSIVE _digits(sign, rest, written) AS (` +
    `SELECT CASE WHEN ${isNegative} THEN '-' ELSE '' END, CASE WHEN ${isNegative} THEN ${FULL} - bits ELSE bits END, '' COLLATE "C" ` +
    `FROM regexp_match(upper(${text} COLLATE "C"), ${pattern}) AS parts, LATERAL (${size}) AS _size(size), ` +
    `LATERAL (SELECT ${bits}) AS _bits(bits) ` +
    `WHERE ${text} <> '' AND ${source} BETWEEN 2 AND 36 AND ${target} BETWEEN 2 AND 36 UNION ALL ` +
    `SELECT sign, div(rest, ${target}), substr('${DIGITS}', CAST(rest % ${target} AS integer) + 1, 1) || written ` +
    `FROM _digits WHERE rest > 0) SELECT sign || COALESCE(NULLIF(written, ''), '0') FROM _digits WHERE rest = 0)`
  );
}

const convertBase = perEngine({ sqlite: call('mysql_conv'), postgres: enclosed('CONV', postgresConvertBase) });

function inBase(base: number): FunctionDefinition {
  const bases = [10, base].map((number): Operand => ({ type: INTEGER, sql: `${number}` }));
  return {
    arity: [1, 1],
    returns: TEXT,
    ...onBoth(([value], context) => convertBase([converted(value!, TEXT, context), ...bases], context)),
  };
}

export const baseFunctions: FunctionTable = {
  CONV: { arity: [3, 3], takes: ['text', 'integer'], returns: TEXT, ...onBoth(convertBase) },
  BIN: inBase(2),
  OCT: inBase(8),
};
