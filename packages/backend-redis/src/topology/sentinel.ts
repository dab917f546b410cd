import { describeEndpoint, UnstaleError } from '@unstale/core';
import { reachableAt, type SentinelSettings, type Server } from '../settings/settings.js';
import { ControlConnection, ignoreRefusal } from '../wire/control-connection.js';
import { Subscriber } from '../wire/subscriber.js';
import { SingleMaster } from './single-master.js';
import type { Timing } from './topology.js';

/** Asks the sentinels for the master on every connect, and disconnects as soon as one of them announces a failover. */
export class SentinelSet extends SingleMaster {
  readonly #settings: SentinelSettings;
  readonly #timing: Timing;
  readonly #connections = new Set<ControlConnection>();
  #watchers: Subscriber[] | undefined;

  constructor(settings: SentinelSettings, timing: Timing) {
    const sentinels = settings.sentinels.map(({ endpoint }) => describeEndpoint(endpoint)).join(', ');
    super(`The Redis master "${settings.name}" of ${sentinels}`, (signal) => this.#connect(signal), timing);
    this.#settings = settings;
    this.#timing = timing;
  }

  override async close(): Promise<void> {
    await super.close();
    for (const watcher of this.#watchers ?? []) watcher.close();
  }

  /** Asks all sentinels at once and takes the first answer, so that one that hangs causes no delay. */
  async #connect(signal: AbortSignal): Promise<ControlConnection> {
    this.#watchers ??= this.#settings.sentinels.map((sentinel) => this.#watch(sentinel));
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
    this.#connections.add(connection);
    connection.socket.once('close', () => this.#connections.delete(connection));
    return connection;
  }

  async #connectThrough(sentinel: Server, signal: AbortSignal): Promise<ControlConnection> {
    const { name, login } = this.#settings;
    const sentinelConnection = await ControlConnection.open(sentinel, signal);
    const address = await sentinelConnection
      .call<Buffer[] | null>('sentinel', ['get-master-addr-by-name', name])
      .finally(() => sentinelConnection.close());
    if (address === null) {
      const message = `The sentinel at ${sentinelConnection.serverName} knows no master "${name}". Check "sentinel.name".`;
      throw new UnstaleError('BACKEND_REFUSED', message);
    }
    const endpoint = reachableAt(this.#settings, String(address[0]), Number(address[1]));
    const master = await ControlConnection.open({ endpoint, login }, signal);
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

  #watch(sentinel: Server): Subscriber {
    const { timeout, clock } = this.#timing;
    const watcher = new Subscriber((signal) => ControlConnection.open(sentinel, signal), timeout, clock);
    watcher.add({
      channel: '+switch-master',
      onMessage: (message) => {
        const [name, , , host, port] = message.split(' ');
        if (name !== this.#settings.name) return;
        const master = describeEndpoint(reachableAt(this.#settings, host!, Number(port)));
        for (const connection of this.#connections) if (connection.serverName !== master) connection.close();
      },
    });
    return watcher;
  }
}
