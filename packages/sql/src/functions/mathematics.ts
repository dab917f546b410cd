import type { FunctionDefinition, FunctionTable, Render } from '../types/function-definition.js';
import { DOUBLE, INTEGER, numericType } from '../types/value-type.js';
import { call, onBoth, shared, template } from './render.js';

function onDoubles(arity: FunctionDefinition['arity'], sqlite: Render, postgres = sqlite): FunctionDefinition {
  return { arity, takes: ['double'], returns: DOUBLE, sqlite, postgres };
}

/** Outside a function's domain, MySQL and SQLite give NULL where PostgreSQL fails. */
function partial(name: string, isDefined: (value: string) => string): FunctionDefinition {
  return onDoubles(
    [1, 1],
    call(name),
    shared((value) => `${name}(CASE WHEN ${isDefined(value)} THEN ${value} END)`),
  );
}

function logarithm(ln: (value: string) => string): Render {
  return template((first, second) => (second ? `${ln(second)} / NULLIF(${ln(first)}, 0)` : ln(first)));
}

const sqliteLn = (value: string) => `ln(${value})`;
const postgresLn = (value: string) => `ln(NULLIF(float8larger(${value}, 0), 0))`;

const LOG = onDoubles([1, 2], logarithm(sqliteLn), logarithm(postgresLn));
const POW = onDoubles([2, 2], call('mysql_pow'), call('power'));
const ATAN = onDoubles(
  [1, 2],
  template((first, second) => (second ? `atan2(${first}, ${second})` : `atan(${first})`)),
);

export const mathematicalFunctions: FunctionTable = {
  ABS: {
    arity: [1, 1],
    takes: ['number'],
    returns: ([value]) => numericType(value!.type),
    ...onBoth(([value]) => (value!.type.unsigned ? value!.sql : `abs(${value!.sql})`)),
  },
  SIGN: {
    arity: [1, 1],
    takes: ['number'],
    returns: INTEGER,
    ...onBoth(template((value) => `CAST(sign(${value}) AS integer)`)),
  },
  PI: { arity: [0, 0], returns: { kind: 'double', scale: 6 }, ...onBoth(call('pi')) },
  POW,
  POWER: POW,
  SQRT: partial('sqrt', (value) => `${value} >= 0`),
  EXP: onDoubles(
    [1, 1],
    call('mysql_exp'),
    shared((value) => `CASE WHEN ${value} < -745 THEN 0 ELSE exp(float8larger(${value}, -745)) END`),
  ),
  LOG,
  LN: { ...LOG, arity: [1, 1] },
  LOG2: onDoubles(
    [1, 1],
    template((value) => `${sqliteLn(value)} / ${Math.LN2}`),
    template((value) => `${postgresLn(value)} / ${Math.LN2}`),
  ),
  LOG10: partial('log10', (value) => `${value} > 0`),
  SIN: onDoubles([1, 1], call('sin')),
  COS: onDoubles([1, 1], call('cos')),
  TAN: onDoubles([1, 1], call('tan')),
  COT: onDoubles(
    [1, 1],
    call('mysql_cot'),
    template((angle) => `1 / tan(${angle})`),
  ),
  ASIN: partial('asin', (value) => `abs(${value}) <= 1`),
  ACOS: partial('acos', (value) => `abs(${value}) <= 1`),
  ATAN,
  ATAN2: ATAN,
  DEGREES: onDoubles(
    [1, 1],
    template((angle) => `${angle} * (180 / pi())`),
  ),
  RADIANS: onDoubles([1, 1], call('radians')),
};
