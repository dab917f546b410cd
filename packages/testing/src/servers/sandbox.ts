import { execFile, execFileSync, spawn, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { chownSync, mkdtempSync, writeFileSync } from 'node:fs';
import type { Socket } from 'node:net';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { promisify } from 'node:util';

/**
 * A shell script that reads lines of process ids from its stdin. When stdin closes, which happens however this process
 * exits, it kills the processes of the last line and deletes the folder.
 */
const CLEANUP_SCRIPT = `
while read -r line; do pids=$line; done
if [ -n "$pids" ]; then
  kill -s "$2" $pids; kill -s CONT $pids
  for attempt in 1 2 3 4 5 6 7 8 9 10; do kill -0 $pids || break; sleep 0.2; done
  kill -0 $pids && kill -s KILL $pids
fi
rm -rf "$1" || { sleep 2; rm -rf "$1"; }`;

/** Most servers refuse to run as root. */
function unprivilegedUser(): { uid?: number; gid?: number } {
  if (process.getuid?.() !== 0) return {};
  const idOfNobody = (flag: string) => Number(execFileSync('id', [flag, 'nobody'], { encoding: 'utf8' }));
  return { uid: idOfNobody('-u'), gid: idOfNobody('-g') };
}

/** A temporary folder and the processes in it. Both are removed even if this process is killed. */
export class Sandbox {
  readonly directory: string;
  readonly #user = unprivilegedUser();
  readonly #cleanupProcess: ChildProcess;
  #removal: Promise<unknown> | undefined;

  constructor(name: string, stopSignal: NodeJS.Signals) {
    this.directory = mkdtempSync(join(tmpdir(), `unstale-${name}-`));
    this.#giveToServerUser(this.directory);
    this.#cleanupProcess = spawn('/bin/sh', ['-c', CLEANUP_SCRIPT, 'cleanup', this.directory, stopSignal.slice(3)], {
      detached: true,
      stdio: ['pipe', 'ignore', 'ignore'],
    });
    this.#cleanupProcess.unref();
    (this.#cleanupProcess.stdin as Socket).on('error', () => {}).unref();
  }

  get spawnOptions() {
    const env = { PATH: process.env.PATH, HOME: this.directory, TMPDIR: this.directory, TZ: 'UTC', LC_ALL: 'C' };
    return { ...this.#user, cwd: this.directory, env };
  }

  path(name: string): string {
    return join(this.directory, name);
  }

  write(name: string, text: string): string {
    writeFileSync(this.path(name), text);
    this.#giveToServerUser(this.path(name));
    return this.path(name);
  }

  /** Runs a program to its end and returns what it printed. */
  async run(program: string, args: readonly string[]): Promise<string> {
    const { stdout } = await promisify(execFile)(program, args, { ...this.spawnOptions, maxBuffer: 2 ** 26 });
    return stdout.trimEnd();
  }

  /** Sets the processes to kill if this process exits without stopping them. */
  killOnExit(pids: readonly number[]): void {
    if (this.#removal === undefined) this.#cleanupProcess.stdin!.write(`${pids.join(' ')}\n`);
  }

  async remove(): Promise<void> {
    this.#cleanupProcess.ref();
    this.#cleanupProcess.stdin!.end();
    await (this.#removal ??= once(this.#cleanupProcess, 'exit'));
  }

  #giveToServerUser(path: string): void {
    const { uid, gid } = this.#user;
    if (uid !== undefined && gid !== undefined) chownSync(path, uid, gid);
  }
}
