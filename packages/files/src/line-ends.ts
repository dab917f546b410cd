/**
 * Turns CRLF into LF across chunks. A lone CR may be data, so it ends a line only in a file whose first chunk with a
 * line end has no LF at all.
 */
export class LineEnds {
  #heldBack = '';
  #lineEnd: RegExp | undefined;

  convert(chunk: string, last: boolean): string {
    let text = this.#heldBack + chunk;
    this.#heldBack = !last && text.endsWith('\r') ? '\r' : '';
    if (this.#heldBack) text = text.slice(0, -1);
    this.#lineEnd ??= text.includes('\n') ? /\r\n/g : text.includes('\r') ? /\r\n?/g : undefined;
    return this.#lineEnd ? text.replace(this.#lineEnd, '\n') : text;
  }
}
