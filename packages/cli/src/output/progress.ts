/** On standard error: one line that is redrawn on a terminal, and otherwise a line for every tenth of each phase. */
export class Progress {
  #shown = '';

  show(phase: string, fraction: number): void {
    const percentInterval = process.stderr.isTTY ? 1 : 10;
    const line = `${phase} ${Math.floor((Math.min(fraction, 1) * 100) / percentInterval) * percentInterval}%`;
    if (line === this.#shown) return;
    this.#shown = line;
    process.stderr.write(process.stderr.isTTY ? `\r${line}\x1b[K` : `${line}\n`);
  }

  end(): void {
    if (process.stderr.isTTY && this.#shown) process.stderr.write('\r\x1b[K');
  }
}
