import { Readable } from 'node:stream';
import { pipeline } from 'node:stream/promises';
import { Busboy } from '@fastify/busboy';

const MAX_PARTS = 10_000;

/** Stands for a file that was read but not kept, because the form had no room for it. */
export class DiscardedFile extends File {
  constructor(name: string) {
    super([], name);
  }
}

/**
 * Parses a multipart form as it arrives. Files past `fileBytes` in all are discarded, so that the other fields survive.
 * Resolves to `undefined` if those are longer than `textBytes` in all.
 */
export async function readMultipart(
  body: AsyncIterable<Uint8Array>,
  contentType: string,
  { textBytes, fileBytes }: { readonly textBytes: number; readonly fileBytes: number },
): Promise<FormData | undefined> {
  const form = new FormData();
  const parser = Busboy({
    headers: { 'content-type': contentType },
    limits: { fieldSize: textBytes + 1, parts: MAX_PARTS },
  });
  let [textRoom, fileRoom] = [textBytes, fileBytes];
  parser.on('partsLimit', () => (textRoom = -1));
  parser.on('field', (name, value) => {
    if ((textRoom -= Buffer.byteLength(value)) >= 0) form.append(name, value);
  });
  parser.on('file', (name, stream, filename = '') => {
    let chunks: Buffer[] | undefined = [];
    stream.on('data', (chunk: Buffer) => {
      if ((fileRoom -= chunk.length) < 0) chunks = undefined;
      chunks?.push(chunk);
    });
    stream.on('end', () => form.append(name, chunks ? new File(chunks, filename) : new DiscardedFile(filename)));
    stream.on('error', (error) => parser.destroy(error));
  });
  await pipeline(Readable.from(body), parser);
  return textRoom < 0 ? undefined : form;
}
