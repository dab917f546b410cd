import { BreakerGroup, describeEndpoint, ServerClient, type Endpoint } from '@unstale/core';
import type { HistoryGuard } from '../history/history-guard.js';
import type { ClusterSettings } from '../settings/settings.js';
import type { RedisConnection } from '../wire/redis-connection.js';
import { ControlConnection } from '../wire/control-connection.js';
import { SLOT_COUNT } from './key-slot.js';
import { announcedEndpoint } from './redirects.js';
import type { Timing } from './topology.js';

const REFRESH_INTERVAL_MS = 250;
const NODES_ASKED = 3;

type SlotRange = [first: number, last: number, master: [host: Buffer | undefined, port: number]];

export interface ClusterNode {
  readonly endpoint: Endpoint;
  readonly client: ServerClient<RedisConnection>;
}

/** Which master of a Cluster holds which slot. Replicas are never read, since they lag behind invalidations. */
export class SlotMap {
  readonly breakers = new BreakerGroup();
  readonly #settings: ClusterSettings;
  readonly #timing: Timing;
  readonly #histories: HistoryGuard;
  readonly #nodes = new Map<string, ClusterNode>();
  readonly #seeds: readonly ClusterNode[];
  #owners: (ClusterNode | undefined)[] = [];
  #masters: readonly ClusterNode[] = [];
  #refreshing: Promise<void> | undefined;
  #refreshedAt = -Infinity;
  #turn = 0;
  #closed = false;

  constructor(settings: ClusterSettings, timing: Timing, histories: HistoryGuard) {
    this.#histories = histories;
    this.#settings = settings;
    this.#timing = timing;
    this.#seeds = settings.seeds.map((endpoint) => this.#node(endpoint));
  }

  get isLoaded(): boolean {
    return this.#masters.length > 0;
  }

  get masters(): readonly ClusterNode[] {
    return this.#masters;
  }

  /** A slot without a known owner goes to any node, which answers with a redirect or an error. */
  owner(slot: number): ClusterNode {
    return this.#owners[slot] ?? this.anyNode();
  }

  /** Picks the known nodes in rotation. */
  anyNode(): ClusterNode {
    const nodes = [...this.#nodes.values()];
    return nodes[this.#turn++ % nodes.length]!;
  }

  /** The node at an address that `reporter` gave. */
  nodeAt(reporter: ClusterNode, host: string, port: number): ClusterNode {
    return this.#node(announcedEndpoint(this.#settings, reporter.endpoint, host, port));
  }

  assign(slot: number, node: ClusterNode): void {
    this.#owners[slot] = node;
  }

  refresh(): Promise<void> {
    return (this.#refreshing ??= this.#load().finally(() => {
      this.#refreshing = undefined;
      this.#refreshedAt = this.#timing.clock.monotonic();
    }));
  }

  /** For a failed or redirected call, which suggests that the map is out of date. That call reports its own error. */
  refreshInBackground(): void {
    if (this.#timing.clock.monotonic() - this.#refreshedAt >= REFRESH_INTERVAL_MS) this.refresh().catch(() => {});
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#nodes.values()].map((node) => node.client.close()));
  }

  async #load(): Promise<void> {
    const asked = this.isLoaded ? new Set(Array.from({ length: NODES_ASKED }, () => this.anyNode())) : this.#seeds;
    const answers = [...asked].map(async (node) => {
      return [
        node,
        await node.client.send((connection) => connection.call<SlotRange[]>('cluster', ['slots']), 1, true),
      ] as const;
    });
    const [reporter, ranges] = await Promise.any(answers).catch((error: AggregateError) => {
      throw error.errors[0];
    });
    const owners = new Array<ClusterNode | undefined>(SLOT_COUNT).fill(undefined);
    const masters = ranges.map(([first, last, [host, port]]) => {
      const master = this.nodeAt(reporter, String(host ?? ''), port);
      owners.fill(master, first, last + 1);
      return master;
    });
    this.#owners = owners;
    this.#masters = [...new Set(masters)];
    for (const [name, node] of this.#nodes) {
      if (this.#masters.includes(node) || this.#seeds.includes(node)) continue;
      this.#nodes.delete(name);
      void node.client.close();
    }
    this.#reportBreakers();
  }

  #node(endpoint: Endpoint): ClusterNode {
    const name = describeEndpoint(endpoint);
    let node = this.#nodes.get(name);
    if (node === undefined) {
      const { login } = this.#settings;
      const client = new ServerClient<RedisConnection>({
        ...this.#timing,
        target: `Redis at ${name}`,
        connect: (signal) => this.#histories.connect(() => ControlConnection.open({ endpoint, login }, signal)),
        onStateChange: () => this.#reportBreakers(),
      });
      this.#nodes.set(name, (node = { endpoint, client }));
      if (this.#closed) void client.close();
    }
    return node;
  }

  /** Only masters count: an outage of a node without slots, such as a replaced master, does not affect the caches. */
  #reportBreakers(): void {
    this.breakers.update((this.isLoaded ? this.#masters : this.#seeds).map((node) => node.client));
  }
}
