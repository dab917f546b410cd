import { createHash } from 'node:crypto';

/** Printable ASCII, without the `^` that marks the keys made here. */
const STORABLE = /^[!-\]_-~]{1,250}$/;
const NOT_STORABLE = /[^!-\]_-~]/g;
const READABLE_LENGTH = 100;

/** A key that memcached and its tools accept. One that they would not keeps its start, and ends in a digest. */
export function storedKey(key: string): string {
  if (STORABLE.test(key)) return key;
  const start = key.slice(0, READABLE_LENGTH).replace(NOT_STORABLE, '_');
  return `${start}^${createHash('sha256').update(key).digest('base64url')}`;
}

/** `id` belongs to one write, so that chunks of different writes are never joined. */
export function chunkKey(key: string, id: string, index: number): string {
  return `${key.slice(0, READABLE_LENGTH)}^${id}^${index}`;
}
