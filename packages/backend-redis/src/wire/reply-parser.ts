const [STATUS, ERROR, INTEGER, BULK, ARRAY] = Buffer.from('+-:$*');
const CARRIAGE_RETURN = 0x0d;
const MINUS = 0x2d;
const ZERO = 0x30;

/** A nil is `undefined`, and an error reply an `Error`. */
export type Reply = Buffer | number | Error | undefined | Reply[];

interface OpenArray {
  readonly items: Reply[];
  readonly length: number;
}

/** Parses the bytes of one connection (RESP2) into replies. The pieces of a long string are joined only once. */
export class ReplyParser {
  readonly #onReply: (reply: Reply) => void;
  readonly #openArrays: OpenArray[] = [];
  #pieces: Buffer[] = [];
  #missing = 0;

  constructor(onReply: (reply: Reply) => void) {
    this.#onReply = onReply;
  }

  /** Throws on bytes that are no reply. */
  push(data: Buffer): void {
    const missing = this.#missing;
    if (this.#pieces.length === 0 || data.length <= missing) return this.#read(data);
    // Only the bytes of the unfinished string are copied.
    this.#read(data.subarray(0, missing));
    this.#read(data.subarray(missing));
  }

  #read(data: Buffer): void {
    if (this.#pieces.length > 0) {
      this.#pieces.push(data);
      this.#missing -= data.length;
      if (this.#missing > 0) return;
      data = Buffer.concat(this.#pieces);
      this.#pieces = [];
    }
    for (let start = 0; start < data.length;) {
      const end = this.#readElement(data, start);
      if (end > data.length) {
        this.#pieces.push(data.subarray(start));
        this.#missing = end - data.length;
      }
      start = end;
    }
  }

  /** Returns the offset at which the element ends. An offset past the end of `data` means that it is incomplete. */
  #readElement(data: Buffer, start: number): number {
    let lineEnd = start + 1;
    while (lineEnd < data.length && data[lineEnd] !== CARRIAGE_RETURN) lineEnd++;
    const next = lineEnd + 2;
    if (next > data.length) return next;

    const type = data[start];
    if (type === STATUS) this.#complete(data.subarray(start + 1, lineEnd));
    else if (type === ERROR) this.#complete(new Error(data.toString('utf8', start + 1, lineEnd)));
    else if (type === INTEGER) this.#complete(readInteger(data, start + 1, lineEnd));
    else if (type === BULK || type === ARRAY) {
      const length = readInteger(data, start + 1, lineEnd);
      if (length < 0) this.#complete(undefined);
      else if (type === BULK) {
        if (next + length + 2 <= data.length) this.#complete(data.subarray(next, next + length));
        return next + length + 2;
      } else if (length === 0) this.#complete([]);
      else this.#openArrays.push({ items: [], length });
    } else throw new Error("its answer is not in Redis's protocol");
    return next;
  }

  #complete(element: Reply): void {
    const open = this.#openArrays.at(-1);
    if (open === undefined) this.#onReply(element);
    else if (open.items.push(element) === open.length) this.#complete(this.#openArrays.pop()!.items);
  }
}

function readInteger(data: Buffer, start: number, end: number): number {
  if (data[start] === MINUS) return -readInteger(data, start + 1, end);
  let value = 0;
  for (let at = start; at < end; at++) value = value * 10 + (data[at]! - ZERO);
  return value;
}
