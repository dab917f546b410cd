import { BreakerBoard, describeEndpoint, ServerLink, type Endpoint } from '@unstale/core';
import { reachableAt, type ClusterSettings } from '../settings/settings.js';
import { RedisConnection } from '../wire/redis-connection.js';
import { Session } from '../wire/session.js';
import { SLOT_COUNT } from './key-slot.js';
import type { Timing } from './topology.js';

const REFRESH_INTERVAL_MS = 250;
const NODES_ASKED = 3;

type SlotRange = [first: number, last: number, master: [host: Buffer | undefined, port: number]];

export interface ClusterNode {
  readonly endpoint: Endpoint;
  readonly link: ServerLink<RedisConnection>;
}

/** Which master of a Cluster holds which slot. Replicas are never read, since they lag behind invalidations. */
export class SlotMap {
  readonly breakers = new BreakerBoard();
  readonly #settings: ClusterSettings;
  readonly #timing: Timing;
  readonly #nodes = new Map<string, ClusterNode>();
  readonly #seeds: readonly ClusterNode[];
  #owners: (ClusterNode | undefined)[] = [];
  #masters: readonly ClusterNode[] = [];
  #refreshing: Promise<void> | undefined;
  #refreshedAt = -Infinity;
  #turn = 0;
  #closed = false;

  constructor(settings: ClusterSettings, timing: Timing) {
    this.#settings = settings;
    this.#timing = timing;
    this.#seeds = settings.seeds.map((endpoint) => this.#node(endpoint));
  }

  get isKnown(): boolean {
    return this.#masters.length > 0;
  }

  /** For a slot without an owner any node will do: it redirects, or says what is wrong. */
  owner(slot: number): ClusterNode {
    return this.#owners[slot] ?? this.anyNode();
  }

  /** Each in turn. */
  anyNode(): ClusterNode {
    const nodes = [...this.#nodes.values()];
    return nodes[this.#turn++ % nodes.length]!;
  }

  /** The node that `informant` names. It leaves the host out when that is its own. */
  announced(informant: ClusterNode, host: string, port: number): ClusterNode {
    const { endpoint } = informant;
    const ownHost = endpoint.path === undefined ? endpoint.host : 'localhost';
    return this.#node(reachableAt(this.#settings, host === '' || host === '?' ? ownHost : host, port));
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

  /** After a sign that the map is out of date. The call that saw the sign reports any failure. */
  refreshInBackground(): void {
    if (this.#timing.clock.monotonic() - this.#refreshedAt >= REFRESH_INTERVAL_MS) this.refresh().catch(() => {});
  }

  async close(): Promise<void> {
    this.#closed = true;
    await Promise.all([...this.#nodes.values()].map((node) => node.link.close()));
  }

  async #load(): Promise<void> {
    const asked = this.isKnown ? new Set(Array.from({ length: NODES_ASKED }, () => this.anyNode())) : this.#seeds;
    const answers = [...asked].map(async (node) => {
      return [node, await node.link.send((connection) => connection.call<SlotRange[]>('cluster', ['slots']))] as const;
    });
    const [informant, ranges] = await Promise.any(answers).catch((error: AggregateError) => {
      throw error.errors[0];
    });
    const owners = new Array<ClusterNode | undefined>(SLOT_COUNT).fill(undefined);
    const masters = ranges.map(([first, last, [host, port]]) => {
      const master = this.announced(informant, String(host ?? ''), port);
      owners.fill(master, first, last + 1);
      return master;
    });
    this.#owners = owners;
    this.#masters = [...new Set(masters)];
    for (const [name, node] of this.#nodes) {
      if (this.#masters.includes(node) || this.#seeds.includes(node)) continue;
      this.#nodes.delete(name);
      void node.link.close();
    }
    this.#reportBreakers();
  }

  #node(endpoint: Endpoint): ClusterNode {
    const name = describeEndpoint(endpoint);
    let node = this.#nodes.get(name);
    if (node === undefined) {
      const { login } = this.#settings;
      const link = new ServerLink({
        ...this.#timing,
        target: `Redis at ${name}`,
        connect: async (signal) => new RedisConnection(await Session.open({ endpoint, login }, signal)),
        onStateChange: () => this.#reportBreakers(),
      });
      this.#nodes.set(name, (node = { endpoint, link }));
      if (this.#closed) void link.close();
    }
    return node;
  }

  /** A node that holds no slots, such as a master that has been replaced, is no concern of the caches. */
  #reportBreakers(): void {
    this.breakers.update((this.isKnown ? this.#masters : this.#seeds).map((node) => node.link));
  }
}
