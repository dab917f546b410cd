import { buffer } from 'node:stream/consumers';
import { UnstaleError } from '@unstale/core';
import { RequestError } from '../errors.js';
import { checkOrigin, checkToken } from './csrf.js';
import { readMultipart } from './multipart.js';
import type { RequestContext } from './request-context.js';

const MAX_FORM_BYTES = 1024 * 1024;
/** How much of an upload past its limit is read and thrown away, for the sake of the fields after it. */
const MAX_DISCARDED_BYTES = 256 * 1024 * 1024;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${Math.floor(bytes / 1024)} KiB` : `${Math.floor((bytes * 10) / 2 ** 20) / 10} MiB`;
}

const alreadyRead = () =>
  new UnstaleError(
    'INVALID_CONFIGURATION',
    'The host has already read this form. Mount DB Integration before any body parser, and read only request.clone().',
  );

const forms = new WeakMap<RequestContext, Promise<FormData>>();

/** Reads a posted form, once. Every handler uses it, so that the size limit and the CSRF check always apply. */
export function readForm(ctx: RequestContext, fileBytes = 0): Promise<FormData> {
  if (!forms.has(ctx)) forms.set(ctx, parseForm(ctx, fileBytes));
  return forms.get(ctx)!;
}

async function parseForm(ctx: RequestContext, fileBytes: number): Promise<FormData> {
  checkOrigin(ctx);
  const { headers, body } = ctx.request;
  const type = headers.get('content-type') ?? '';
  const hasFiles = fileBytes > 0 && /^multipart\//i.test(type);
  const limit = MAX_FORM_BYTES + (hasFiles ? fileBytes + MAX_DISCARDED_BYTES : 0);
  const tooLarge = (size: number) => new RequestError(413, ctx.text('tooLarge', { size: formatBytes(size) }));
  const overLimit = () => tooLarge(hasFiles ? fileBytes : MAX_FORM_BYTES);
  const announced = Number(headers.get('content-length'));
  if (announced > limit) throw overLimit();
  if (ctx.request.bodyUsed) throw alreadyRead();

  async function* chunks() {
    let size = 0;
    for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
      if ((size += chunk.length) > limit) throw overLimit();
      yield chunk;
    }
    if (size === 0 && announced > 0) throw alreadyRead();
  }
  const parsing = hasFiles
    ? readMultipart(chunks(), type, { textBytes: MAX_FORM_BYTES, fileBytes: fileBytes + MAX_FORM_BYTES })
    : buffer(chunks()).then((bytes) => new Response(bytes, { headers: { 'content-type': type } }).formData());
  const form = await parsing.catch((error: unknown) => {
    if (error instanceof UnstaleError) throw error;
    // A body that cannot be parsed becomes an empty form, which then fails the CSRF check.
    return new FormData();
  });
  if (!form) throw tooLarge(MAX_FORM_BYTES);
  checkToken(ctx, form);
  return form;
}

/** Converts the CRLF line ends that browsers send to LF. */
export const plainText = (text: string): string => text.replace(/\r\n?/g, '\n');

export const textsIn = (form: FormData, name: string): string[] =>
  form.getAll(name).flatMap((value) => (typeof value === 'string' ? plainText(value) : []));

export const textIn = (form: FormData, name: string): string => textsIn(form, name)[0] ?? '';
