import type { Database } from '@unstale/dbal';
import { between } from '@unstale/demo';
import type { CacheManager } from '@unstale/manager';
import type { WorkerContext } from '../scenario.js';
import { now, type SharedMarks } from '../worker/shared-marks.js';

export const ROW_COUNT = 64;
export const GROUP_COUNT = 8;
export const MAX_STALENESS_MS = 1000;
const WRITE_SHARE = 0.005;
const SAMPLE_MS = 20;

export interface Clients {
  readonly caches: CacheManager;
  /** It reads, and follows unless this is the control. */
  readonly reader: Database;
  /** It invalidates what it writes. Only its own writes cause its events. */
  readonly writer: Database;
  /** Runs SQL on a plain client. */
  readonly writeOutside: (sql: string) => Promise<unknown>;
}

/** Each row has two marks: the number last committed by anyone, and the last that one of our own writes gave. */
const [committed, resolved] = [(id: number) => id, (id: number) => ROW_COUNT + id];

/**
 * Every row holds a number that only rises. A read is stale if it gives less than was committed `maxStaleness` before
 * it began, or less than one of our own writes that had resolved.
 */
export function createWorkload({ caches, reader, writer, writeOutside }: Clients, worker: WorkerContext) {
  const { random, marks, counters, crashPoint } = worker;
  const history = new History(marks);
  const pages = caches.getCache<Counter[]>('pages');
  const localPages = caches.getCache<Counter[]>('localPages');
  let ownWrite: { id: number; version: number } | undefined;
  let hits = 0;
  writer.on('invalidation', () => {
    marks.raise(committed(ownWrite!.id), ownWrite!.version);
    crashPoint();
  });

  async function read(id: number): Promise<void> {
    const [column, key] = random() < 0.5 ? ['id', id] : ['grp', id % GROUP_COUNT];
    const query = (cache: boolean) =>
      reader.query<Counter>(`SELECT id, version FROM counter WHERE ${column} = ?`, [key], { cache });
    const way = between(random, 0, 3);
    // A local copy hears of other processes' invalidations a little later, so only the bound applies to it.
    const least = Math.max(history.dueNow(id), way === 3 ? 0 : marks.highest(resolved(id)));
    let isHit = way > 0;
    const load = () => ((isHit = false), query(way === 1));
    const rows = await (way === 0
      ? query(true)
      : (way === 3 ? localPages : pages).getOrSet(`${way}:${column}:${key}`, load));
    const version = rows.find((row) => row.id === id)?.version;
    if (version === undefined) counters.violation('wrong', `row ${id} is missing`);
    else if (version < least)
      counters.violation('stale', `row ${id}, read in way ${way}, gave ${version} after ${least}`);
    if (isHit) counters.hit();
    if (random() < 0.01) for (const total = reader.stats().results.hits; hits < total; hits++) counters.hit();
  }

  async function write(id: number): Promise<void> {
    const version = Math.floor(now());
    const sql = `UPDATE counter SET version = GREATEST(version, ${version}) WHERE id = ${id}`;
    if (ownWrite || random() < 0.7) {
      await writeOutside(sql);
      return marks.raise(committed(id), version);
    }
    ownWrite = { id, version };
    const { affectedRows } = await writer.execute(sql).finally(() => (ownWrite = undefined));
    // If a larger number was there first, MariaDB changed nothing, and our write invalidated nothing.
    const [row] = affectedRows > 0 ? await writer.query<Counter>('SELECT version FROM counter WHERE id = ?', [id]) : [];
    if (row?.version === version) marks.raise(resolved(id), version);
  }

  return () => (random() < WRITE_SHARE ? write : read)(between(random, 0, ROW_COUNT - 1));
}

interface Counter {
  readonly id: number;
  readonly version: number;
}

/** Samples what has been committed, and gives each sample once it is `maxStaleness` old. */
class History {
  readonly #samples: { readonly takenAt: number; readonly versions: readonly number[] }[] = [];
  #due: readonly number[] = [];

  constructor(private readonly marks: SharedMarks) {}

  dueNow(id: number): number {
    const samples = this.#samples;
    if (performance.now() - (samples.at(-1)?.takenAt ?? -Infinity) > SAMPLE_MS) {
      const versions = Array.from({ length: ROW_COUNT }, (_, row) => this.marks.highest(committed(row)));
      samples.push({ versions, takenAt: performance.now() });
    }
    while (samples.length > 0 && performance.now() - samples[0]!.takenAt > MAX_STALENESS_MS)
      this.#due = samples.shift()!.versions;
    return this.#due[id] ?? 0;
  }
}
