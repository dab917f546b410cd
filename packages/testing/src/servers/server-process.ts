import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { freePort, LOOPBACK } from './free-port.js';
import { Sandbox } from './sandbox.js';
import { signalAll, stopAll } from './signals.js';
import { until } from './until.js';

export interface ServerRecipe {
  readonly name: string;
  readonly program: string;
  /** For a server that has to release something that outlives SIGKILL. */
  readonly stopSignal?: NodeJS.Signals;
  prepare?(sandbox: Sandbox): Promise<unknown>;
  /** Called before every start. */
  args(port: number, sandbox: Sandbox): string[] | Promise<string[]>;
  /** Judged by the server's own output, since whatever answers on the port could be another process. */
  isReady(log: string, sandbox: Sandbox): boolean;
}

/** A throwaway server on a loopback port. It does not keep this process alive, and does not outlive it. */
export class ServerProcess {
  readonly host = LOOPBACK;
  readonly sandbox: Sandbox;
  readonly #recipe: ServerRecipe;
  readonly #stopSignal: NodeJS.Signals;
  #port = 0;
  #child: ChildProcess | undefined;

  private constructor(recipe: ServerRecipe) {
    this.#recipe = recipe;
    this.#stopSignal = recipe.stopSignal ?? 'SIGKILL';
    this.sandbox = new Sandbox(recipe.name, this.#stopSignal);
  }

  static async start(recipe: ServerRecipe): Promise<ServerProcess> {
    const server = new ServerProcess(recipe);
    try {
      await recipe.prepare?.(server.sandbox);
      await server.#launchOnFreePort();
      return server;
    } catch (error) {
      await server.stop();
      throw error;
    }
  }

  get port(): number {
    return this.#port;
  }

  /** `host:port` */
  get address(): string {
    return `${this.host}:${this.#port}`;
  }

  get pid(): number | undefined {
    return this.#child?.pid;
  }

  /** Ends it and deletes its files. */
  async stop(): Promise<void> {
    await this.#end(this.#stopSignal);
    await this.sandbox.remove();
  }

  /** A crash. Its files stay for `restart`. */
  kill(): Promise<void> {
    return this.#end('SIGKILL');
  }

  /** It still accepts connections, but answers nothing until `thaw`. */
  freeze(): void {
    const family = this.#family();
    this.sandbox.guard(family);
    stopAll(family);
  }

  thaw(): void {
    signalAll(this.#family(), 'SIGCONT');
    this.sandbox.guard(this.#family().slice(0, 1));
  }

  /** Ends it abruptly if it is running, and starts it on the same port and files. */
  async restart(): Promise<void> {
    await this.#end(this.#stopSignal);
    await until(`${this.#recipe.name} to restart`, () => this.#launch());
  }

  async #launchOnFreePort(): Promise<void> {
    await until(`${this.#recipe.name} to find a free port`, async () => {
      this.#port = await freePort();
      return this.#launch();
    });
  }

  /** False when something that it needs was still in use, so that another attempt may work. */
  async #launch(): Promise<boolean> {
    const { sandbox } = this;
    const recipe = this.#recipe;
    const args = await recipe.args(this.#port, sandbox);
    const output = openSync(sandbox.path('log'), 'w');
    const child = spawn(recipe.program, args, { ...sandbox.spawnOptions, stdio: ['ignore', output, output] });
    closeSync(output);
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    this.#child = child;
    sandbox.guard([child.pid]);
    child.unref();
    child.once('exit', () => {
      this.#child = undefined;
      sandbox.guard([]);
    });
    const log = () => readFileSync(sandbox.path('log'), 'utf8');
    await until(`${recipe.name} to start`, () => !this.#child || recipe.isReady(log(), sandbox));
    if (this.#child) return true;
    if (/(already|still) in use/i.test(log())) return false;
    throw new Error(`${recipe.name} did not start:\n${log().slice(-2000)}`);
  }

  async #end(signal: NodeJS.Signals): Promise<void> {
    const child = this.#child;
    if (child === undefined) return;
    const family = this.#family();
    child.ref();
    signalAll(signal === 'SIGKILL' ? family : family.slice(0, 1), signal);
    if (signal !== 'SIGKILL') signalAll(family, 'SIGCONT');
    await once(child, 'exit');
  }

  /** The server, then its children: PostgreSQL has one for each connection. */
  #family(): number[] {
    const { pid } = this;
    if (pid === undefined) return [];
    const list = `/proc/${pid}/task/${pid}/children`;
    const children = existsSync(list) ? readFileSync(list) : spawnSync('pgrep', ['-P', String(pid)]).stdout;
    return [pid, ...(String(children).match(/\d+/g) ?? []).map(Number)];
  }
}
