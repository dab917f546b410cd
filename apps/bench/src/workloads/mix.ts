import { between, formatShare, seededRandom, zipf } from '@unstale/demo';
import { AUTHORS, authorTag, hasId, makeEntries, type Value } from '../data/values.js';
import type { StoreWorkload } from '../rows/backends.js';
import { getOrSetOf } from '../stores/store.js';
import { fill } from './entries.js';

const KEYS = 1000;

interface Revised extends Value {
  readonly revision: number;
}

/**
 * Zipf keys: 90% `getOrSet`, 9% `set` and 1% flushes of a tag that a hundredth of the entries carry.
 * Every contender does the same operations, so hit rates compare, and every read must be the latest revision.
 */
export const mix =
  (operations: number): StoreWorkload =>
  async (open, environment) => {
    const store = await open(environment);
    const getOrSet = getOrSetOf(store);
    const entries = makeEntries('1 KB', KEYS);
    const latest: Revised[] = entries.map(({ value }) => ({ ...value, revision: 0 }));
    const revise = (id: number): Revised => (latest[id] = { ...latest[id]!, revision: latest[id]!.revision + 1 });
    await fill(
      store,
      entries.map((entry, id) => ({ ...entry, value: latest[id]! })),
    );

    const random = seededRandom(7);
    const popular = zipf(random, KEYS);
    let plan: { kind: 'read' | 'write' | 'flush'; id: number }[] = [];
    let [reads, loads] = [0, 0];
    return {
      operations,
      async prepare() {
        plan = Array.from({ length: operations }, () => {
          const roll = between(random, 1, 100);
          if (roll === 100) return { kind: 'flush', id: between(random, 0, AUTHORS - 1) };
          return { kind: roll > 90 ? 'write' : 'read', id: popular() };
        });
      },
      operation(number) {
        const { kind, id } = plan[number % operations]!;
        const { key, tags } = entries[id]!;
        if (kind === 'write') return store.set(key, revise(id), tags);
        if (kind === 'flush') {
          for (let covered = id; covered < KEYS; covered += AUTHORS) revise(covered);
          return store.flushTag!(authorTag(id));
        }
        reads++;
        return getOrSet(key, () => (loads++, latest[id]!), tags);
      },
      isRight(value, number) {
        const { kind, id } = plan[number % operations]!;
        return kind !== 'read' || (hasId(value, id) && (value as Revised).revision === latest[id]!.revision);
      },
      note: () => `hit rate ${formatShare(1 - loads / reads)}`,
    };
  };
