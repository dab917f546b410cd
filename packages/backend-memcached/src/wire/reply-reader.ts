import { decodeReply, HEADER_BYTES, REPLY_MAGIC, replyBytes, type Reply } from './protocol.js';

/** Parses the bytes of one connection into replies. The pieces of a long reply are joined only once. */
export class ReplyReader {
  readonly #onReply: (reply: Reply) => void;
  #pieces: Buffer[] = [];
  #buffered = 0;
  #needed = 0;

  constructor(onReply: (reply: Reply) => void) {
    this.#onReply = onReply;
  }

  /** Throws on bytes that are no reply. */
  push(data: Buffer): void {
    const missing = this.#needed - this.#buffered;
    if (this.#buffered === 0 || data.length <= missing) return this.#read(data);
    // Only the bytes of the unfinished reply are copied.
    this.#read(data.subarray(0, missing));
    this.#read(data.subarray(missing));
  }

  #read(data: Buffer): void {
    if (this.#buffered > 0) {
      this.#pieces.push(data);
      this.#buffered += data.length;
      if (this.#buffered < this.#needed) return;
      data = Buffer.concat(this.#pieces, this.#buffered);
      this.#pieces = [];
      this.#buffered = 0;
    }
    for (let start = 0; start < data.length;) {
      if (data[start] !== REPLY_MAGIC) throw new Error("its answer is not in memcached's binary protocol");
      const available = data.length - start;
      const needed = available < HEADER_BYTES ? HEADER_BYTES : replyBytes(data, start);
      if (available < needed) {
        this.#pieces.push(data.subarray(start));
        this.#buffered = available;
        this.#needed = needed;
        return;
      }
      this.#onReply(decodeReply(data, start, (start += needed)));
    }
  }
}
