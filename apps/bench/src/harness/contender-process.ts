import { fork } from 'node:child_process';
import { once } from 'node:events';
import { mkdtemp, rm } from 'node:fs/promises';
import { extname, join } from 'node:path';
import type { Details, Place, Row, Trial } from './row.js';
import { startServer, type Server } from './servers.js';

export type Request = { step: 'open'; row: string; contender: number; place: Place } | { step: 'round' | 'details' };
export type Reply = { value: unknown } | { error: string };

export interface Settings extends Omit<Place, 'url'> {
  /** A folder for a CPU profile of each contender. */
  readonly profile?: string | undefined;
}

export interface RemoteTrial extends Required<Trial> {
  /** Resolves when it is warm. */
  readonly ready: Promise<unknown>;
  close(): Promise<void>;
}

const MAIN = new URL(`contender-main${extname(import.meta.url)}`, import.meta.url);
const STEP_TIMEOUT_SECONDS = 240;

/** Starts a contender in a process of its own, with a folder and a server of its own. */
export function startContender(row: Row, contender: number, settings: Settings): RemoteTrial {
  const profileName = `${row.id}.${row.contenders[contender]!.name.replace(/\W+/g, '-')}.cpuprofile`;
  const profiling = settings.profile
    ? ['--cpu-prof', `--cpu-prof-dir=${settings.profile}`, `--cpu-prof-name=${profileName}`]
    : [];
  const child = fork(MAIN, {
    execArgv: [...process.execArgv, '--expose-gc', ...profiling],
    // Knex and others do extra checks outside production.
    env: { ...process.env, NODE_ENV: 'production' },
    stdio: ['ignore', 2, 2, 'ipc'],
  });
  const exited = once(child, 'exit').then(([code, signal]) => `Its process ended (${String(signal ?? code)}).`);
  let directory: string | undefined;
  let server: Server | undefined;

  async function ask<Value>(request: Request): Promise<Value> {
    const watchdog = setTimeout(() => child.kill('SIGKILL'), STEP_TIMEOUT_SECONDS * 1000);
    const reply = await new Promise<Reply>((resolve) => {
      void exited.then((error) => resolve({ error }));
      child.once('message', resolve);
      // A failed send means that it has exited, which is reported above.
      child.send(request, () => {});
    });
    clearTimeout(watchdog);
    if ('error' in reply) throw new Error(reply.error);
    return reply.value as Value;
  }

  async function open(): Promise<unknown> {
    directory = await mkdtemp(join(settings.directory, 'contender-'));
    server = row.server && (await startServer(row.server));
    return ask({ step: 'open', row: row.id, contender, place: { ...settings, directory, url: server?.url ?? '' } });
  }

  return {
    ready: open(),
    round: () => ask<number>({ step: 'round' }),
    details: () => ask<Details>({ step: 'details' }),
    async close() {
      if (child.connected) child.disconnect();
      await exited;
      await server?.stop();
      if (directory) await rm(directory, { recursive: true, force: true });
    },
  };
}
