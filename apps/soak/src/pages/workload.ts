import { UnstaleError, type Cache } from '@unstale/core';
import type { Database, Queryable } from '@unstale/dbal';
import { between } from '@unstale/demo';
import type { WorkerContext } from '../scenario.js';
import { ROW_COUNT, sourcesOf, TABLE_COUNT } from '../sql/tables.js';
import { now } from '../worker/shared-marks.js';

const PAGE_COUNT = 200;
const PART_COUNT = 40;
const SETTING_COUNT = 16;
const WRITE_SHARE = 0.004;
/** Only transactions that roll back write it. */
const UNCOMMITTED = -1;

// Mark ids: one for each row, then one for each part's tag, then one for each setting.
const tagMark = (part: number) => TABLE_COUNT * ROW_COUNT + part;
const settingMark = (setting: number) => tagMark(PART_COUNT) + setting;

/** For each mark that a value was built from, the number that it had. A value is stale once a mark is higher. */
type Inputs = [markId: number, version: number][];

class Rollback extends Error {}

const EXPECTED_IN_A_FAULT =
  /^(COMMITTED_NOT_INVALIDATED|CONNECTION_(LOST|FAILED)|TRANSACTION_ABORTED|\w+_UNCONFIRMED)$/;

const rowOf = (seed: number) => ({ table: seed % TABLE_COUNT, id: Math.floor(seed / TABLE_COUNT) % ROW_COUNT });
const partsOf = (page: number) => [page % PART_COUNT, (page * 7 + 3) % PART_COUNT];

function marksOf(page: number): number[] {
  const rowMark = (seed: number) => rowOf(seed).table * ROW_COUNT + rowOf(seed).id;
  return [
    rowMark(page),
    ...partsOf(page).flatMap((part) => [rowMark(part), tagMark(part), settingMark(part % SETTING_COUNT)]),
  ];
}

/**
 * Pages without tags, each built from a query and two parts. A part has a tag, and reads a query and a key that is
 * removed by hand. Returns a function that performs and checks one random operation.
 */
export function createWorkload(
  { db, pages, parts }: { db: Database; pages: Cache<Inputs>; parts: Cache<Inputs> },
  { random, marks, counters, crashPoint }: WorkerContext,
): () => Promise<void> {
  async function query(target: Queryable, seed: number): Promise<Inputs> {
    const { table, id } = rowOf(seed);
    const sql = `SELECT version FROM ${sourcesOf(table)[between(random, 0, 2)]} WHERE id = ?`;
    const [row] = await target.query<{ version: number }>(sql, [id], { cache: random() < 0.5 });
    return [[table * ROW_COUNT + id, row!.version]];
  }

  const setting = (index: number) => parts.getOrSet(`setting:${index}`, (): Inputs => [[settingMark(index), now()]]);

  const part = (index: number) =>
    parts.getOrSet(`part:${index}`, async ({ addTags }): Promise<Inputs> => {
      const began = now();
      const inputs = await Promise.all([query(db, index), setting(index % SETTING_COUNT)]);
      addTags(`tag:${index}`);
      return [[tagMark(index), began], ...inputs.flat()];
    });

  async function read(page: number): Promise<void> {
    const required = new Map(marksOf(page).map((markId) => [markId, marks.highest(markId)]));
    let loaded = false;
    const options = random() < 0.2 ? { lifetime: 0.5, staleWhileRevalidate: 10 } : {};
    const inputs = await pages.getOrSet(
      `page:${page}`,
      async () => {
        loaded = true;
        const own = await (random() < 0.1 ? db.transaction((tx) => query(tx, page)) : query(db, page));
        crashPoint();
        return [...own, ...(await Promise.all(partsOf(page).map(part))).flat()];
      },
      options,
    );
    if (!loaded) counters.hit();
    for (const [markId, version] of inputs) {
      const least = required.get(markId);
      if (least === undefined || version === UNCOMMITTED)
        counters.violation('wrong', `page ${page} has ${markId}: ${version}`);
      else if (version < least) counters.violation('stale', `page ${page} has ${markId}: ${version} after ${least}`);
    }
  }

  async function invalidate(markId: number, call: (version: number) => Promise<unknown>): Promise<void> {
    const version = Math.floor(now());
    await call(version);
    marks.raise(markId, version);
  }

  const writes: ((seed: number) => Promise<unknown>)[] = [
    (seed) => {
      const { table, id } = rowOf(seed);
      const sql = `UPDATE counter_${table} SET version = GREATEST(version, ?) WHERE id = ?`;
      return invalidate(table * ROW_COUNT + id, (version) => db.execute(sql, [version, id]));
    },
    (seed) => invalidate(tagMark(seed % PART_COUNT), () => parts.flushByTag(`tag:${seed % PART_COUNT}`)),
    (seed) => invalidate(settingMark(seed % SETTING_COUNT), () => parts.remove(`setting:${seed % SETTING_COUNT}`)),
    async (page) => {
      await pages.remove(`page:${page}`);
      await db.transaction(async (tx) => {
        await tx.update(`counter_${rowOf(page).table}`, { version: UNCOMMITTED }, { id: rowOf(page).id });
        // A page that another caller is loading may wait for a connection, so this does not wait for it long.
        await pages.getOrSet(`page:${page}`, () => query(tx, page), { timeout: 1 }).catch(() => undefined);
        throw new Rollback();
      });
    },
  ];

  return async () => {
    const operation = random() < WRITE_SHARE ? writes[between(random, 0, writes.length - 1)]! : read;
    try {
      await operation(between(random, 0, PAGE_COUNT - 1));
    } catch (error) {
      if (error instanceof UnstaleError && EXPECTED_IN_A_FAULT.test(error.code)) counters.unconfirmed();
      else if (!(error instanceof Rollback)) throw error;
    }
  };
}
