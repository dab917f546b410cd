import { UnstaleError } from '@unstale/core';
import { RequestError } from '../errors.js';
import { checkOrigin, checkToken } from './csrf.js';
import type { Visit } from './visit.js';

const MAX_FORM_BYTES = 1024 * 1024;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${Math.floor(bytes / 1024)} KiB` : `${Math.floor((bytes * 10) / 2 ** 20) / 10} MiB`;
}

const alreadyRead = () =>
  new UnstaleError(
    'INVALID_CONFIGURATION',
    'The host has already read this form. Mount DB Integration before any body parser, and read only request.clone().',
  );

/** Reads a posted form. Every handler uses it, so that the size limit and the CSRF check always apply. */
export async function readForm(visit: Visit, fileBytes = 0): Promise<FormData> {
  checkOrigin(visit);
  const { headers, body } = visit.request;
  const limit = MAX_FORM_BYTES + fileBytes;
  const tooLarge = () => new RequestError(413, visit.text('tooLarge', { size: formatBytes(fileBytes || limit) }));
  const announced = Number(headers.get('content-length'));
  if (announced > limit) throw tooLarge();
  if (visit.request.bodyUsed) throw alreadyRead();

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    chunks.push(chunk);
  }
  if (size === 0 && announced > 0) throw alreadyRead();
  const type = { 'content-type': headers.get('content-type') ?? '' };
  // A body that cannot be parsed becomes an empty form, which then fails the CSRF check.
  const form = await new Response(Buffer.concat(chunks), { headers: type }).formData().catch(() => new FormData());
  checkToken(visit, form);
  return form;
}

/** Converts the CRLF line ends that browsers send to LF. */
export const plainText = (text: string): string => text.replace(/\r\n?/g, '\n');

export const textsIn = (form: FormData, name: string): string[] =>
  form.getAll(name).flatMap((value) => (typeof value === 'string' ? plainText(value) : []));

export const textIn = (form: FormData, name: string): string => textsIn(form, name)[0] ?? '';
