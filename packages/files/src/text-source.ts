import { UnstaleError } from '@unstale/core';
import { type ByteSource, openBytes } from './byte-source.js';
import { createDecoder, encodingNamed, findInvalidChunk, findInvalidLine } from './decoding.js';
import { LineEnds } from './line-ends.js';
import { detectEncoding } from './signatures.js';

const MAX_WHOLE_BYTES = 256 * 1024 * 1024;

/** Text in these can consist of ASCII bytes alone, so being valid UTF-8 proves nothing. */
const MAY_PASS_AS_UTF8 = /^(utf-16|iso-2022)/;

export interface TextOptions {
  /** The encoding that the user named. A byte-order mark overrides it, and so does a file that is valid UTF-8. */
  readonly encoding?: string | undefined;
  /** Finds the code page that a file declares in its first lines. Asked only if the file is not valid UTF-8. */
  readonly declaration?: (head: string) => string | undefined;
  /** Ends the message for a file that cannot be decoded. Default: "Save it as UTF-8." */
  readonly advice?: string;
}

/** Text without a byte-order mark and with LF line ends. It was decoded once on opening, so all of it is valid. */
export interface TextSource {
  /** The path, or "standard input". */
  readonly name: string;
  readonly encoding: string;
  /** In bytes. */
  readonly size: number;
  /** Reads from the start, in bounded memory; may be called again. */
  chunks(onProgress?: (bytesRead: number) => void): AsyncIterable<string>;
  close(): Promise<void>;
}

/** Opens a file, or standard input for `-`. A code page is never guessed. */
export async function openText(path: string, options: TextOptions = {}): Promise<TextSource> {
  const name = path === '-' ? 'standard input' : path;
  const bytes = await openBytes(path, name);
  try {
    const encoding = await chooseEncoding(bytes, name, options);
    return {
      name,
      encoding,
      size: bytes.size,
      chunks: (onProgress) => decodeChunks(bytes, encoding, onProgress),
      close: () => bytes.close(),
    };
  } catch (error) {
    await bytes.close();
    throw error;
  }
}

/** The whole of a file, or of standard input for `-`. */
export async function readText(path: string, options?: TextOptions): Promise<string> {
  const source = await openText(path, options);
  try {
    if (source.size > MAX_WHOLE_BYTES) {
      throw new UnstaleError('FILE_UNREADABLE', `Cannot read ${source.name}: it is larger than 256 MiB. Split it.`);
    }
    let text = '';
    for await (const chunk of source.chunks()) text += chunk;
    return text;
  } finally {
    await source.close();
  }
}

async function chooseEncoding(bytes: ByteSource, name: string, options: TextOptions): Promise<string> {
  const head = await firstChunk(bytes);
  const requested = options.encoding === undefined ? undefined : encodingNamed(options.encoding);
  const stated = detectEncoding(head, name) ?? (MAY_PASS_AS_UTF8.test(requested ?? '') ? requested : undefined);
  let encoding = stated ?? 'utf-8';
  let invalidAt = await findInvalidChunk(bytes, encoding);
  // An editor that converts a file to UTF-8 leaves its declaration alone, so valid UTF-8 outranks any named code page.
  const declared =
    invalidAt !== undefined && !stated ? (requested ?? options.declaration?.(head.toString('latin1'))) : undefined;
  if (declared) {
    encoding = encodingNamed(declared);
    invalidAt = await findInvalidChunk(bytes, encoding);
  }
  if (invalidAt === undefined) return encoding;

  const line = await findInvalidLine(bytes, encoding, invalidAt);
  const cause = (stated ?? declared) ? 'it is damaged or in another encoding' : 'it seems to be in a legacy code page';
  throw new UnstaleError(
    'FILE_ENCODING',
    `Line ${line} of ${name} is not valid ${encoding.toUpperCase()}: ${cause}. ${options.advice ?? 'Save it as UTF-8.'}`,
  );
}

async function firstChunk(bytes: ByteSource): Promise<Buffer> {
  for await (const chunk of bytes.chunks()) return chunk;
  return Buffer.alloc(0);
}

async function* decodeChunks(bytes: ByteSource, encoding: string, onProgress?: (bytesRead: number) => void) {
  const decode = createDecoder(encoding);
  const lineEnds = new LineEnds();
  let bytesRead = 0;
  for await (const chunk of bytes.chunks()) {
    // The decoder drops one byte-order mark; a file converted twice has two.
    const text = bytesRead === 0 ? decode(chunk).replace(/^\ufeff+/, '') : decode(chunk);
    yield lineEnds.convert(text, false);
    onProgress?.((bytesRead += chunk.length));
  }
  const rest = lineEnds.convert(decode(), true);
  if (rest) yield rest;
}
