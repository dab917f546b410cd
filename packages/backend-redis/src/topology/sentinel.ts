import { describeEndpoint, UnstaleError, type Endpoint } from '@unstale/core';
import { reachableAt, type SentinelSettings, type Server } from '../settings/settings.js';
import { ControlConnection } from '../wire/control-connection.js';
import { ignoreRefusal } from '../wire/refusal.js';
import { Subscriber } from '../wire/subscriber.js';
import { SingleMaster } from './single-master.js';
import type { Timing } from './topology.js';

/** Asks the sentinels for the master on every connect, and disconnects as soon as one of them announces a failover. */
export class SentinelSet extends SingleMaster {
  readonly #settings: SentinelSettings;
  readonly #timing: Timing;

  constructor(settings: SentinelSettings, timing: Timing) {
    const sentinels = settings.sentinels.map(({ endpoint }) => describeEndpoint(endpoint)).join(', ');
    super(`The Redis master "${settings.name}" of ${sentinels}`, (signal) => this.#connect(signal), timing);
    this.#settings = settings;
    this.#timing = timing;
    for (const sentinel of settings.sentinels) this.#watch(sentinel);
  }

  /** Asks all sentinels at once and takes the first answer, so that one that hangs causes no delay. */
  async #connect(signal: AbortSignal): Promise<ControlConnection> {
    const attempts = this.#settings.sentinels.map(() => new AbortController());
    signal.addEventListener('abort', () => attempts.forEach((attempt) => attempt.abort()));
    const [winner, connection] = await Promise.any(
      attempts.map(async (attempt, index) => {
        return [attempt, await this.#connectThrough(this.#settings.sentinels[index]!, attempt.signal)] as const;
      }),
    ).catch((error: AggregateError) => {
      throw error.errors.find((cause) => cause instanceof UnstaleError) ?? error.errors[0];
    });
    for (const attempt of attempts) if (attempt !== winner) attempt.abort();
    return connection;
  }

  async #askForMaster(sentinel: Server, signal: AbortSignal): Promise<Endpoint> {
    const { name } = this.#settings;
    const sentinelConnection = await ControlConnection.open(sentinel, signal);
    const address = await sentinelConnection
      .call<Buffer[] | null>('sentinel', ['get-master-addr-by-name', name])
      .finally(() => sentinelConnection.close());
    if (address === null) {
      const message = `The sentinel at ${sentinelConnection.serverName} knows no master "${name}". Check "sentinel.name".`;
      throw new UnstaleError('BACKEND_REFUSED', message);
    }
    return reachableAt(this.#settings, String(address[0]), Number(address[1]));
  }

  async #connectThrough(sentinel: Server, signal: AbortSignal): Promise<ControlConnection> {
    const endpoint = await this.#askForMaster(sentinel, signal);
    const master = await ControlConnection.open({ endpoint, login: this.#settings.login }, signal);
    try {
      // A sentinel that is cut off from the others may still name a master that has been demoted.
      const role = await master.call<Buffer[]>('role', []).catch(ignoreRefusal(/^NOPERM/));
      if (role && String(role[0]) !== 'master') throw new Error(`${master.serverName} is no longer the master`);
      return master;
    } catch (error) {
      master.close();
      throw error;
    }
  }

  #watch(sentinel: Server): void {
    const { timeout, clock } = this.#timing;
    const watcher = new Subscriber((signal) => ControlConnection.open(sentinel, signal), timeout, clock);
    watcher.add({
      channel: '+switch-master',
      onMessage: (message) => {
        const [name, , , host, port] = message.split(' ');
        if (name === this.#settings.name) this.leaveAllBut(reachableAt(this.#settings, host!, Number(port)));
      },
      // An announcement may have been missed. If this sentinel cannot be asked, the others are still being listened to.
      onResubscribed: () => {
        const asking = this.#askForMaster(sentinel, AbortSignal.timeout(Math.ceil(Math.min(timeout, 60) * 1000)));
        asking.then((master) => this.leaveAllBut(master)).catch(() => {});
      },
    });
    this.subscribers.add(watcher);
  }
}
