import { spawn, spawnSync, type ChildProcess } from 'node:child_process';
import { once } from 'node:events';
import { closeSync, existsSync, openSync, readFileSync } from 'node:fs';
import { freePort, LOOPBACK } from './free-port.js';
import { Sandbox } from './sandbox.js';
import { signalAll, stopAll } from './signals.js';
import { until } from './until.js';

export interface ServerDefinition {
  readonly name: string;
  readonly program: string;
  /** Default: SIGKILL. Set it for a server that must clean up before it exits, such as PostgreSQL's shared memory. */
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
  readonly #definition: ServerDefinition;
  readonly #stopSignal: NodeJS.Signals;
  #port = 0;
  #child: ChildProcess | undefined;

  private constructor(definition: ServerDefinition) {
    this.#definition = definition;
    this.#stopSignal = definition.stopSignal ?? 'SIGKILL';
    this.sandbox = new Sandbox(definition.name, this.#stopSignal);
  }

  static async start(definition: ServerDefinition): Promise<ServerProcess> {
    const server = new ServerProcess(definition);
    try {
      await definition.prepare?.(server.sandbox);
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

  /** Simulates a crash with SIGKILL. Its files stay for `restart`. */
  kill(): Promise<void> {
    return this.#end('SIGKILL');
  }

  /** It still accepts connections, but answers nothing until `thaw`. */
  freeze(): void {
    const pids = this.#processTree();
    this.sandbox.killOnExit(pids);
    stopAll(pids);
  }

  thaw(): void {
    signalAll(this.#processTree(), 'SIGCONT');
    this.sandbox.killOnExit(this.#processTree().slice(0, 1));
  }

  /** Ends it abruptly if it is running, and starts it on the same port and files. */
  async restart(): Promise<void> {
    await this.#end(this.#stopSignal);
    await until(`${this.#definition.name} to restart`, () => this.#launch());
  }

  async #launchOnFreePort(): Promise<void> {
    await until(`${this.#definition.name} to find a free port`, async () => {
      this.#port = await freePort();
      return this.#launch();
    });
  }

  /** False when something that it needs was still in use, so that another attempt may work. */
  async #launch(): Promise<boolean> {
    const { sandbox } = this;
    const definition = this.#definition;
    const args = await definition.args(this.#port, sandbox);
    const output = openSync(sandbox.path('log'), 'w');
    const child = spawn(definition.program, args, { ...sandbox.spawnOptions, stdio: ['ignore', output, output] });
    closeSync(output);
    if (child.pid === undefined) throw (await once(child, 'error'))[0];
    this.#child = child;
    sandbox.killOnExit([child.pid]);
    child.unref();
    child.once('exit', () => {
      this.#child = undefined;
      sandbox.killOnExit([]);
    });
    const log = () => readFileSync(sandbox.path('log'), 'utf8');
    await until(`${definition.name} to start`, () => !this.#child || definition.isReady(log(), sandbox));
    if (this.#child) return true;
    if (/(already|still) in use/i.test(log())) return false;
    throw new Error(`${definition.name} did not start:\n${log().slice(-2000)}`);
  }

  async #end(signal: NodeJS.Signals): Promise<void> {
    const child = this.#child;
    if (child === undefined) return;
    const pids = this.#processTree();
    child.ref();
    signalAll(signal === 'SIGKILL' ? pids : pids.slice(0, 1), signal);
    if (signal !== 'SIGKILL') signalAll(pids, 'SIGCONT');
    await once(child, 'exit');
  }

  /** The server, then its children: PostgreSQL has one for each connection. */
  #processTree(): number[] {
    const { pid } = this;
    if (pid === undefined) return [];
    const list = `/proc/${pid}/task/${pid}/children`;
    const children = existsSync(list) ? readFileSync(list) : spawnSync('pgrep', ['-P', String(pid)]).stdout;
    return [pid, ...(String(children).match(/\d+/g) ?? []).map(Number)];
  }
}
