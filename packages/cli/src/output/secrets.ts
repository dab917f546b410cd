import { redact } from '@unstale/core';

const HIDDEN = '***';

/** A custom backend may call its credentials anything, so text is shown only under names known to be harmless. */
const PLAIN_TEXT = /^(url|servers?|host|hostname|nodes|cluster|sentinels?|name|file|path|username)$/i;

export function safeToShow(name: string, value: unknown): unknown {
  if (/pass|secret|token|key$/i.test(name)) return HIDDEN;
  if (typeof value === 'number' || typeof value === 'boolean' || value === null) return value;
  if (Array.isArray(value)) return value.map((item) => safeToShow(name, item));
  if (typeof value !== 'string' || !PLAIN_TEXT.test(name)) return HIDDEN;
  return redact(value.replace(/^([\w+]+:\/\/)?[^]*@/, `$1${HIDDEN}@`));
}
