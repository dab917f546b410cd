import type { DriverResult } from '../drivers/driver.js';

/** Takes the next rows of a query, and says whether more are wanted. */
export type OnRows = (batch: DriverResult) => boolean;

/** About how much memory the rows of one batch take. */
export const BATCH_BYTES = 512 * 1024;

const BYTES_PER_VALUE = 32;

export function sizeOf(row: readonly unknown[]): number {
  let bytes = 0;
  for (const value of row)
    bytes += BYTES_PER_VALUE + (typeof value === 'string' || Buffer.isBuffer(value) ? value.length : 0);
  return bytes;
}
