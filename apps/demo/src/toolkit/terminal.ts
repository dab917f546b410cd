import { availableParallelism, loadavg } from 'node:os';
import { resolve } from 'node:path';

/** Resolves a path against the folder in which the user ran npm, not the package's folder that npm changes to. */
export function userPath(path: string): string {
  return resolve(process.env.INIT_CWD ?? '.', path);
}

/** One line with no control characters, so that text from a file cannot steer the terminal. */
export function printable(text: string): string {
  return text.replace(/\p{Cc}+/gu, ' ');
}

/** Shows what is going on, on stderr: in place on a terminal, and a line a step in a log. */
export function showProgress(text: string): void {
  const { stderr } = process;
  const line = printable(text);
  stderr.write(stderr.isTTY ? `\r\x1b[K${line.slice(0, (stderr.columns || 80) - 1)}` : `${line}\n`);
}

export function clearProgress(): void {
  if (process.stderr.isTTY) process.stderr.write('\r\x1b[K');
}

/** Also returns the warning, if there is one. */
export function warnIfBusy(): string | undefined {
  const load = loadavg()[0]!;
  if (load <= availableParallelism() * 0.75) return undefined;
  const warning = `This machine is busy (load ${load.toFixed(1)}), so the times are long and uneven.`;
  console.error(warning);
  return warning;
}
