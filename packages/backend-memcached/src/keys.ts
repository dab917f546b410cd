import { createHash } from 'node:crypto';

/** Printable ASCII, without the `^` that marks the keys made here. */
const STORABLE = /^[!-\]_-~]{1,250}$/;
const NOT_STORABLE = /[^!-\]_-~]/g;
const READABLE_LENGTH = 100;

/** Makes a key valid for memcached. One that is too long or has other characters becomes its start plus a digest. */
export function storedKey(key: string): string {
  if (STORABLE.test(key)) return key;
  const start = key.slice(0, READABLE_LENGTH).replace(NOT_STORABLE, '_');
  return `${start}^${createHash('sha256').update(key).digest('base64url')}`;
}

/** `id` is unique to one write, so that chunks of different writes are never joined. */
export function chunkKey(key: string, id: string, index: number): string {
  return `${key.slice(0, READABLE_LENGTH)}^${id}^${index}`;
}
