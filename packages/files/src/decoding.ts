import { UnstaleError } from '@unstale/core';
import type { ByteSource } from './byte-source.js';

/** The standard name for a label such as `latin1` or `cp1251`. */
export function encodingNamed(label: string): string {
  try {
    return new TextDecoder(label).encoding;
  } catch {
    throw new UnstaleError(
      'FILE_ENCODING',
      `The encoding "${label}" is not known. Use a name such as utf-8, windows-1252, iso-8859-2 or shift_jis.`,
    );
  }
}

export function createDecoder(encoding: string): (bytes?: Uint8Array) => string {
  const decoder = new TextDecoder(encoding, { fatal: true });
  // Always streaming: otherwise some Node versions read windows-1252 as ISO 8859-1 and lose € and curly quotes.
  return (bytes) => (bytes ? decoder.decode(bytes, { stream: true }) : decoder.decode());
}

/** The offset of the first chunk that is not valid in `encoding`; `undefined` if all are. */
export async function findInvalidChunk(source: ByteSource, encoding: string): Promise<number | undefined> {
  const decode = createDecoder(encoding);
  let offset = 0;
  for await (const chunk of source.chunks()) {
    if (tryDecode(decode, chunk) === undefined) return offset;
    offset += chunk.length;
  }
  return tryDecode(decode) === undefined ? offset : undefined;
}

/** Reads again up to the invalid chunk, then byte by byte, to find the line. */
export async function findInvalidLine(source: ByteSource, encoding: string, chunkOffset: number): Promise<number> {
  const decode = createDecoder(encoding);
  let [offset, feeds, returns] = [0, 0, 0];
  reading: for await (const chunk of source.chunks()) {
    const step = offset < chunkOffset ? chunk.length : 1;
    for (let index = 0; index < chunk.length; index += step) {
      const text = tryDecode(decode, chunk.subarray(index, index + step));
      if (text === undefined) break reading;
      feeds += text.split('\n').length - 1;
      returns += text.split('\r').length - 1;
    }
    offset += chunk.length;
  }
  return (feeds || returns) + 1;
}

function tryDecode(decode: (bytes?: Uint8Array) => string, bytes?: Uint8Array): string | undefined {
  try {
    return decode(bytes);
  } catch {
    return undefined;
  }
}
