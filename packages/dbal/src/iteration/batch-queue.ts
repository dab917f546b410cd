import { randomUUID } from 'node:crypto';
import { closeSync, openSync, readSync, unlinkSync, writeSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deserialize, serialize } from 'node:v8';
import { messageOf, UnstaleError } from '@unstale/core';

const BATCHES_IN_MEMORY = 8;

type Rows = unknown[][];

/** Closes the file of an iteration that its caller neither finished nor ended. */
const abandoned = new FinalizationRegistry<number>((file) => closeSync(file));

/** Batches of rows, first in, first out. A few wait in memory, and any more in a temporary file. */
export class BatchQueue {
  /** A batch, or where it is in the file. */
  readonly #waiting: (Rows | { position: number; length: number })[] = [];
  #file: number | undefined;
  #fileSize = 0;

  push(rows: Rows): void {
    if (this.#waiting.length < BATCHES_IN_MEMORY) return void this.#waiting.push(rows);
    const bytes = serialize(rows);
    this.#withFile((file) => {
      for (let done = 0; done < bytes.length;) done += writeSync(file, bytes, done, undefined, this.#fileSize + done);
    });
    this.#waiting.push({ position: this.#fileSize, length: bytes.length });
    this.#fileSize += bytes.length;
  }

  shift(): Rows | undefined {
    const next = this.#waiting.shift();
    if (!next || Array.isArray(next)) return next;
    const bytes = Buffer.alloc(next.length);
    this.#withFile((file) => readSync(file, bytes, 0, bytes.length, next.position));
    return deserialize(bytes) as Rows;
  }

  close(): void {
    if (this.#file === undefined) return;
    abandoned.unregister(this);
    closeSync(this.#file);
  }

  #withFile(work: (file: number) => unknown): void {
    try {
      work(this.#file ?? this.#open());
    } catch (cause) {
      const advice = 'Make room there, or set TMPDIR to another folder.';
      const message = `Rows that wait to be iterated could not be kept in ${tmpdir()}: ${messageOf(cause)}. ${advice}`;
      throw new UnstaleError('ITERATION_FAILED', message, { cause });
    }
  }

  #open(): number {
    const path = join(tmpdir(), `unstale-${randomUUID()}`);
    this.#file = openSync(path, 'wx+', 0o600);
    abandoned.register(this, this.#file, this);
    // The open file keeps its content, and nothing is left behind even if the process is killed.
    unlinkSync(path);
    return this.#file;
  }
}
