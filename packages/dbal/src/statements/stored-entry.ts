import { digest } from '../digest.js';

const FORMAT = '1';

/** `format:checksum:json`. The checksum covers the key, so that an entry which strayed under another is damaged too. */
export function encodeEntry(key: string, value: unknown): string {
  const json = JSON.stringify(value);
  return `${FORMAT}:${digest(key + json)}:${json}`;
}

/** `undefined` for anything but an intact entry of this format. */
export function decodeEntry<Value>(key: string, stored: unknown): Value | undefined {
  if (typeof stored !== 'string') return undefined;
  const json = stored.slice(stored.indexOf(':', FORMAT.length + 1) + 1);
  return stored === `${FORMAT}:${digest(key + json)}:${json}` ? (JSON.parse(json) as Value) : undefined;
}
