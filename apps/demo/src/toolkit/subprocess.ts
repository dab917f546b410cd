import { fork, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { extname } from 'node:path';
import { messageOf, UnstaleError } from '@unstale/core';

type Reply = { value: unknown } | { error: string };

/** A module beside `base`, whether that is source or built. */
export function moduleBeside(base: string, name: string): URL {
  return new URL(`${name}${extname(base)}`, base);
}

/** A Node process that answers one request at a time, with `serve`. */
export class Subprocess<Request extends object> {
  readonly #child: ChildProcess;
  readonly #ended: Promise<string>;

  constructor(main: URL, nodeOptions: readonly string[] = []) {
    const child = fork(main, {
      execArgv: [...process.execArgv, ...nodeOptions],
      // Some libraries do extra checks outside production.
      env: { ...process.env, NODE_ENV: 'production' },
      serialization: 'advanced',
      stdio: ['ignore', 2, 2, 'ipc'],
    });
    // A child that is busy would not notice that this process has gone.
    const kill = (): void => void child.kill('SIGKILL');
    process.once('exit', kill);
    this.#child = child;
    this.#ended = once(child, 'exit').then(([code, signal]) => {
      process.off('exit', kill);
      return `Its process ended (${String(signal ?? code)}).`;
    });
  }

  get isRunning(): boolean {
    return this.#child.connected && !this.#child.killed;
  }

  /** After `seconds`, the process is killed: nothing else stops synchronous work. */
  async ask<Answer>(request: Request, seconds: number): Promise<Answer> {
    let isLate = false;
    const watchdog = setTimeout(() => (isLate = this.#child.kill('SIGKILL')), seconds * 1000);
    const reply = await new Promise<Reply>((resolve) => {
      void this.#ended.then((error) => resolve({ error }));
      this.#child.once('message', resolve);
      // A failed send means that it has ended, which is reported above.
      this.#child.send(request, () => {});
    });
    clearTimeout(watchdog);
    if ('value' in reply) return reply.value as Answer;
    throw isLate
      ? new UnstaleError('SUBPROCESS_TIMEOUT', `It was stopped after ${seconds} s.`)
      : new UnstaleError('SUBPROCESS_FAILED', reply.error);
  }

  async close(): Promise<void> {
    if (this.#child.connected) this.#child.disconnect();
    await this.#ended;
  }
}

/** Answers the parent's requests, and exits when the parent disconnects. */
export function serve<Request>(answer: (request: Request) => Promise<unknown>, close?: () => Promise<unknown>): void {
  const reply = (message: Reply): void => void process.send!(message, () => {});
  process.on('message', (request: Request) => {
    answer(request).then(
      (value) => reply({ value }),
      (error: unknown) => reply({ error: messageOf(error) }),
    );
  });
  process.on('disconnect', () => void Promise.allSettled([close?.()]).then(() => process.exit()));
}
