import { getHeapStatistics } from 'node:v8';
import { UnstaleError } from '@unstale/core';

/** In UTF-16 code units. */
export const MAX_SQL_LENGTH = 16 * 1024 * 1024;

const HEAP_MB = getHeapStatistics().heap_size_limit / 2 ** 20;

/**
 * Values, names, keywords and operators. Compiling takes up to 1 KB of heap for each, and running out of it would end the
 * process. The limit leaves 256 MB for everything else, or half of a small heap.
 */
export const MAX_TOKENS = Math.floor(Math.max(HEAP_MB - 256, HEAP_MB / 2)) * 1000;

/** Parentheses, calls and subqueries inside one another. */
export const MAX_NESTING = 200;

/** Operators and joins applied to one another's results. Chains of AND, OR, XOR, UNION and rows do not count. */
export const MAX_CHAIN = 800;

/** MySQL and PostgreSQL both count a statement's parameters in 16 bits. */
const MAX_PARAMETERS = 65_535;

export function checkParameterCount(count: number): void {
  if (count <= MAX_PARAMETERS) return;
  throw new UnstaleError(
    'SQL_TOO_LARGE',
    `The statement has more than ${MAX_PARAMETERS} parameters. Pass a list as one array, or rows to db.insert().`,
  );
}
