export type Argument = string | number | Buffer;

/** Encodes commands in Redis's protocol (RESP), and buffers them until `take` returns them as one packet. */
export class RequestWriter {
  /** Alternating text and binary arguments. `#text` is the text after the last of them. */
  #parts: (string | Buffer)[] = [];
  #text = '';

  add(name: string, args: readonly Argument[]): void {
    let text = `${this.#text}*${args.length + 1}\r\n$${name.length}\r\n${name}\r\n`;
    for (const argument of args) {
      if (typeof argument === 'object') {
        this.#parts.push(`${text}$${argument.length}\r\n`, argument);
        text = '\r\n';
      } else {
        const word = String(argument);
        text += `$${Buffer.byteLength(word)}\r\n${word}\r\n`;
      }
    }
    this.#text = text;
  }

  take(): string | Buffer {
    const [parts, text] = [this.#parts, this.#text];
    this.#text = '';
    if (parts.length === 0) return text;
    this.#parts = [];
    parts.push(text);
    let size = 0;
    for (const part of parts) size += Buffer.byteLength(part);
    const packet = Buffer.allocUnsafe(size);
    let at = 0;
    for (const part of parts) at += typeof part === 'string' ? packet.write(part, at) : part.copy(packet, at);
    return packet;
  }
}
