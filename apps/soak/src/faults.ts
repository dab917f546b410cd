import { setTimeout as delay } from 'node:timers/promises';
import type { FaultProxy, ServerProcess } from '@unstale/testing';
import type { Fault } from './scenario.js';

/** Seconds, for the caches' `timeout` option. Outages last longer, so that calls do time out. */
export const CALL_TIMEOUT = 0.5;
const OUTAGE_MS = 1200;
const CUTS = 5;

/** Each fault hits the next of `servers`. `whenBack` waits for a restarted one to serve. */
export function serverFaults(servers: readonly ServerProcess[], whenBack?: () => Promise<void>): Fault[] {
  let turn = 0;
  const fault = (name: string, inject: (server: ServerProcess) => Promise<void>): Fault => ({
    name,
    async inject() {
      await inject(servers[turn++ % servers.length]!);
      await whenBack?.();
    },
  });
  return [
    fault('server frozen', async (server) => {
      server.freeze();
      await delay(OUTAGE_MS);
      server.thaw();
    }),
    fault('server killed', async (server) => {
      await server.kill();
      await delay(OUTAGE_MS);
      await server.restart();
    }),
    fault('server restarted', (server) => server.restart()),
  ];
}

export function networkFaults(proxy: FaultProxy): Fault[] {
  return [
    {
      name: 'replies cut in half',
      async inject() {
        for (let cut = 0; cut < CUTS; cut++) await proxy.cutNextReply(cut * 100 + 2);
      },
    },
    {
      name: 'requests delivered late',
      async inject() {
        proxy.hold('requests', { openOnly: true });
        await delay(OUTAGE_MS);
        proxy.release();
      },
    },
  ];
}
