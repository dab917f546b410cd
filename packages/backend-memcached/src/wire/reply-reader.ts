import { decodeReply, HEADER_BYTES, REPLY_MAGIC, replyBytes, type Reply } from './protocol.js';

/** Cuts one connection's bytes into replies. Pieces are joined once a reply is whole, not each time one arrives. */
export class ReplyReader {
  readonly #onReply: (reply: Reply) => void;
  #pieces: Buffer[] = [];
  #held = 0;
  #needed = 0;

  constructor(onReply: (reply: Reply) => void) {
    this.#onReply = onReply;
  }

  /** Throws on bytes that are no reply. */
  push(data: Buffer): void {
    const missing = this.#needed - this.#held;
    if (this.#held === 0 || data.length <= missing) return this.#read(data);
    // Only the bytes of the unfinished reply are copied.
    this.#read(data.subarray(0, missing));
    this.#read(data.subarray(missing));
  }

  #read(data: Buffer): void {
    if (this.#held > 0) {
      this.#pieces.push(data);
      this.#held += data.length;
      if (this.#held < this.#needed) return;
      data = Buffer.concat(this.#pieces, this.#held);
      this.#pieces = [];
      this.#held = 0;
    }
    for (let start = 0; start < data.length;) {
      if (data[start] !== REPLY_MAGIC) throw new Error("its answer is not in memcached's binary protocol");
      const available = data.length - start;
      const needed = available < HEADER_BYTES ? HEADER_BYTES : replyBytes(data, start);
      if (available < needed) {
        this.#pieces.push(data.subarray(start));
        this.#held = available;
        this.#needed = needed;
        return;
      }
      this.#onReply(decodeReply(data, start, (start += needed)));
    }
  }
}
