import { RequestError } from '../errors.js';
import { checkOrigin, checkToken } from './csrf.js';
import type { Visit } from './visit.js';

const MAX_FORM_BYTES = 1024 * 1024;

export function formatBytes(bytes: number): string {
  if (bytes < 1024) return `${bytes} B`;
  return bytes < 2 ** 20 ? `${Math.floor(bytes / 1024)} KiB` : `${Math.floor((bytes * 10) / 2 ** 20) / 10} MiB`;
}

/** The only way to a posted form, so none escapes the size limit or the check against forgery. */
export async function readForm(visit: Visit, fileBytes = 0): Promise<FormData> {
  checkOrigin(visit);
  const { headers, body } = visit.request;
  const limit = MAX_FORM_BYTES + fileBytes;
  const tooLarge = () => new RequestError(413, visit.text('tooLarge', { size: formatBytes(fileBytes || limit) }));
  if (Number(headers.get('content-length')) > limit) throw tooLarge();

  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of (body ?? []) as AsyncIterable<Uint8Array>) {
    size += chunk.length;
    if (size > limit) throw tooLarge();
    chunks.push(chunk);
  }
  const type = { 'content-type': headers.get('content-type') ?? '' };
  // What is no form has no token either, and is refused for that.
  const form = await new Response(Buffer.concat(chunks), { headers: type }).formData().catch(() => new FormData());
  checkToken(visit, form);
  return form;
}

/** A field's texts, with the line ends that browsers send made plain again. */
export const textsIn = (form: FormData, name: string): string[] =>
  form.getAll(name).flatMap((value) => (typeof value === 'string' ? value.replace(/\r\n?/g, '\n') : []));

export const textIn = (form: FormData, name: string): string => textsIn(form, name)[0] ?? '';
