import { mkdtempSync, rmSync } from 'node:fs';
import { join } from 'node:path';
import { moduleBeside, Subprocess } from '@unstale/demo';
import type { Details, Environment, Row, Trial } from './row.js';
import { startServer, type Server } from './servers.js';

export type Request =
  { action: 'open'; row: string; contender: number; environment: Environment } | { action: 'round' | 'details' };

export interface Settings extends Omit<Environment, 'url'> {
  /** A folder for a CPU profile of each contender. */
  readonly profile?: string | undefined;
}

export interface RemoteTrial extends Required<Trial> {
  /** Resolves when it is warm. */
  readonly ready: Promise<unknown>;
  close(): Promise<void>;
}

const REQUEST_TIMEOUT_SECONDS = 240;

/** Starts a contender in a process of its own, with a folder and a server of its own. */
export function startContender(row: Row, contender: number, settings: Settings): RemoteTrial {
  const profileName = `${row.id}.${row.contenders[contender]!.name.replace(/\W+/g, '-')}.cpuprofile`;
  const profiling = settings.profile
    ? ['--cpu-prof', `--cpu-prof-dir=${settings.profile}`, `--cpu-prof-name=${profileName}`]
    : [];
  const child = new Subprocess<Request>(moduleBeside(import.meta.url, 'contender-main'), ['--expose-gc', ...profiling]);
  const directory = mkdtempSync(join(settings.directory, 'contender-'));
  let server: Server | undefined;

  async function open(): Promise<unknown> {
    server = row.server && (await startServer(row.server));
    const environment = { ...settings, directory, url: server?.url ?? '' };
    return child.ask({ action: 'open', row: row.id, contender, environment }, REQUEST_TIMEOUT_SECONDS);
  }

  return {
    ready: open(),
    round: () => child.ask<number>({ action: 'round' }, REQUEST_TIMEOUT_SECONDS),
    details: () => child.ask<Details>({ action: 'details' }, REQUEST_TIMEOUT_SECONDS),
    async close() {
      await child.close();
      await server?.stop();
      rmSync(directory, { recursive: true, force: true });
    },
  };
}
