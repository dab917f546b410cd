import { randomUUID } from 'node:crypto';
import { type FileHandle, open, rm } from 'node:fs/promises';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { messageOf, UnstaleError } from '@unstale/core';

const CHUNK_BYTES = 64 * 1024;

/** Bytes that can be read any number of times, in bounded memory. */
export interface ByteSource {
  readonly size: number;
  chunks(): AsyncIterable<Buffer>;
  close(): Promise<void>;
}

/** `-` is standard input. What can be read only once, such as a pipe, is copied to a temporary file. */
export async function openBytes(path: string, name: string): Promise<ByteSource> {
  let file: FileHandle | undefined;
  try {
    if (path === '-') return await copyToTempFile(process.stdin);
    file = await open(path);
    const status = await file.stat();
    if (status.isFile()) return fromFile(file, status.size);
    return await copyToTempFile(file.createReadStream());
  } catch (cause) {
    await file?.close();
    throw unreadable(name, cause);
  }
}

async function copyToTempFile(input: AsyncIterable<Buffer>): Promise<ByteSource> {
  const path = join(tmpdir(), `unstale-${randomUUID()}`);
  const file = await open(path, 'wx+', 0o600);
  try {
    // The open handle keeps the content, and nothing is left behind even if the process is killed.
    await rm(path);
    for await (const chunk of input) await file.appendFile(chunk);
    return fromFile(file, (await file.stat()).size);
  } catch (error) {
    await file.close();
    throw error;
  }
}

function fromFile(file: FileHandle, size: number): ByteSource {
  return {
    size,
    async *chunks() {
      for (let position = 0; ;) {
        const { buffer, bytesRead } = await file.read(Buffer.allocUnsafe(CHUNK_BYTES), 0, CHUNK_BYTES, position);
        if (bytesRead === 0) return;
        position += bytesRead;
        yield buffer.subarray(0, bytesRead);
      }
    },
    close: () => file.close(),
  };
}

function unreadable(name: string, cause: unknown): UnstaleError {
  const { code, path } = cause as NodeJS.ErrnoException;
  if (code === 'ENOENT' && path === name) {
    return new UnstaleError('FILE_NOT_FOUND', `There is no file ${name}. Check the path.`, { cause });
  }
  const reason =
    code === 'EISDIR' ? 'it is a folder. Name a file in it' : `${messageOf(cause)}. Check the path and its permissions`;
  return new UnstaleError('FILE_UNREADABLE', `Cannot read ${name}: ${reason}.`, { cause });
}
