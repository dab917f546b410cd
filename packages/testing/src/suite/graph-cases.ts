import assert from 'node:assert/strict';
import type { LoaderContext } from '@unstale/core';
import type { CacheManager } from '@unstale/manager';
import type { CacheFixture, Cases, Interceptor } from './cache-fixture.js';
import { SeededRandom } from './seeded-random.js';

const CACHES = ['main', 'main:2'];
const TAGS = ['t1', 't2', 't3'];
const KEYS = ['s1', 's2'];
const NODE_COUNT = 8;

/** The version of each source that a value was built from. A source is a tag, or a key that is set by hand. */
type Versions = Record<string, number>;

interface GraphNode {
  readonly key: string;
  readonly cache: string;
  readonly tags: readonly string[];
  readonly addedTags: readonly string[];
  readonly keys: readonly string[];
  readonly children: readonly GraphNode[];
}

/** A random graph of loaders, and the model of its sources that every value is checked against. */
class LoaderGraph {
  readonly nodes: GraphNode[] = [];
  /** Reads that ran no loader of their own. */
  hits = 0;
  /** The last change of each source that has begun, and the last whose invalidation has resolved. */
  readonly #begun: Versions = {};
  readonly #resolved: Versions = {};

  constructor(private readonly random: SeededRandom) {
    for (let index = 0; index < NODE_COUNT; index++) {
      const [tags, addedTags, keys] = [random.some(TAGS), random.some(TAGS).slice(1), random.some(KEYS)];
      const children = random.some(this.nodes);
      this.nodes.push({ key: `n${index}`, cache: random.pick(CACHES), tags, addedTags, keys, children });
    }
  }

  async read(caches: CacheManager, node: GraphNode): Promise<void> {
    const required = { ...this.#resolved };
    let loaded = false;
    const value = await this.#load(caches, node, () => (loaded = true));
    if (!loaded) this.hits++;
    for (const [source, version] of Object.entries(value)) {
      assert.ok(version >= (required[source] ?? 0), `"${node.key}" was built from an invalidated "${source}".`);
    }
  }

  async change(caches: CacheManager, source: string): Promise<void> {
    // One change of a source at a time, so that its versions have an order.
    if (this.#begun[source] !== this.#resolved[source]) return;
    const version = (this.#begun[source] = (this.#begun[source] ?? 0) + 1);
    const cache = caches.getCache('main:2');
    if (TAGS.includes(source)) await caches.flushCachesByTags([source]);
    else await (this.random.below(3) === 0 ? cache.remove(source) : cache.set(source, version));
    this.#resolved[source] = version;
  }

  #load(caches: CacheManager, node: GraphNode, onLoad?: () => void): Promise<Versions> {
    const { random } = this;
    const loader = async ({ addTags }: LoaderContext) => {
      onLoad?.();
      const value: Versions = {};
      const note = (source: string, version: number) => (value[source] = Math.min(value[source] ?? version, version));
      for (const tag of [...node.tags, ...node.addedTags]) note(tag, this.#begun[tag] ?? 0);
      const readKey = async (key: string) => {
        // A miss may be a loss, so it only has to yield to changes that begin later.
        note(key, (await caches.getCache<number>('main:2').get(key)) ?? this.#begun[key] ?? 0);
      };
      const readChild = async (child: GraphNode) => {
        await random.yieldRandomly();
        for (const [source, version] of Object.entries(await this.#load(caches, child))) note(source, version);
      };
      await Promise.all([...node.keys.map(readKey), ...node.children.map(readChild)]);
      await random.yieldRandomly();
      addTags(node.addedTags);
      return value;
    };
    const options = { tags: node.tags, lifetime: 100, staleWhileRevalidate: random.pick([0, 0, 500]) };
    return caches.getCache<Versions>(node.cache).getOrSet(node.key, loader, options);
  }
}

/** Runs one random graph. `managers` must share their backends. */
export async function checkLoaderGraph(
  random: SeededRandom,
  managers: readonly CacheManager[],
  disturb: () => unknown,
): Promise<void> {
  const graph = new LoaderGraph(random);
  const work = async () => {
    for (let step = 0; step < 80; step++) {
      const caches = random.pick(managers);
      if (random.below(8) === 0) await graph.change(caches, random.pick([...TAGS, ...KEYS]));
      else await graph.read(caches, random.pick(graph.nodes));
      await random.yieldRandomly();
      if (random.below(20) === 0) await disturb();
    }
  };
  await Promise.all(Array.from({ length: 4 }, work));
  assert.ok(graph.hits > 30, 'Too few hits for the check to mean anything.');
}

async function checkSeed(fixture: CacheFixture, seed: number): Promise<void> {
  const random = new SeededRandom(seed);
  const delay: Interceptor = async (_method, _keys, call) => {
    await random.yieldRandomly();
    return call().finally(() => random.yieldRandomly());
  };
  const probes = fixture.shared ? [fixture.probe(delay), fixture.probe(delay)] : [];
  const managers = [fixture.manager(), ...probes.map(({ caches }) => caches)];
  await checkLoaderGraph(random, managers, async () => {
    if (random.below(4) === 0) return fixture.advanceClock(101);
    if (probes[0]?.keys.size) await probes[0].backend.deleteMany([random.pick([...probes[0].keys])]);
  });
}

export const graphCases: Cases = {
  'never reads a stale value from a random graph of loaders': (fixture) => checkSeed(fixture, 3),
};
