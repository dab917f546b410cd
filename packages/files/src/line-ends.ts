/**
 * Converts CRLF to LF, also across chunks. A lone CR may be data, so it is converted only in a file with CR line ends,
 * which is judged by the first chunk that has any line end.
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
