import type { Database, Queryable } from '@unstale/dbal';
import { between } from '@unstale/demo';
import type { WorkerContext } from '../scenario.js';
import { now } from '../worker/shared-marks.js';
import { ROW_COUNT, TABLE_COUNT } from './tables.js';

const ITEMS = 16;
const SHELVES = 6;
const WRITE_SHARE = 0.02;

interface Item {
  readonly id: number;
  readonly version: number;
}

/** The marks come after those of the counters. Mark 0 of an item is for its events, and each other for one version. */
const markOf = (id: number, version: number) => TABLE_COUNT * ROW_COUNT + version * ITEMS + id;

export async function createItems(db: Database): Promise<void> {
  await db.execute(`CREATE TABLE item (id INT NOT NULL PRIMARY KEY, code VARCHAR(20) NOT NULL UNIQUE,
    shelf INT NOT NULL, version INT NOT NULL, KEY (shelf))`);
  await db.execute(`CREATE TABLE item_event (id INT AUTO_INCREMENT PRIMARY KEY, item_id INT NOT NULL,
    at BIGINT NOT NULL, KEY (item_id, at))`);
  const items = Array.from({ length: ITEMS }, (_, id) => ({ id, code: `item${id}`, shelf: id % SHELVES, version: 0 }));
  await db.insert('item', items);
}

/**
 * Rows that are invalidated by their keys, while writers race to move them from one key to another. Each write raises a
 * row's version by one, and marks when it resolved. A read that starts later and gives the version before is stale.
 */
export function movingRows(db: Database, { random, marks, counters }: WorkerContext): () => Promise<void> {
  const cache = { cache: true };
  const shelf = () => between(random, 0, SHELVES - 1);
  const versionOf = async (on: Queryable, id: number) =>
    (await on.query<Item>('SELECT version FROM item WHERE id = ?', [id]))[0]!.version;

  async function read(id: number): Promise<void> {
    const [where, value] = random() < 0.6 ? ['shelf', shelf()] : random() < 0.5 ? ['id', id] : ['code', `Item${id}`];
    const start = now();
    for (const row of await db.query<Item>(`SELECT id, version FROM item WHERE ${where} = ?`, [value], cache)) {
      const replacedAt = marks.highest(markOf(row.id, row.version + 1));
      if (replacedAt > 0 && replacedAt < start)
        counters.violation('stale', `${where} ${value} gave the replaced version ${row.version} of item ${row.id}`);
    }
  }

  async function readEvents(id: number): Promise<void> {
    const least = marks.highest(markOf(id, 0));
    const [row] = await db.query<{ at: number }>('SELECT MAX(at) AS at FROM item_event WHERE item_id = ?', [id], cache);
    if (Number(row!.at) < least) counters.violation('stale', `events of item ${id} gave ${row!.at} after ${least}`);
  }

  async function update(id: number): Promise<void> {
    const sql = `UPDATE item SET version = version + 1${random() < 0.5 ? `, shelf = ${shelf()}` : ''} WHERE`;
    if (random() < 0.5) {
      const version = await db.transaction((tx) => tx.execute(`${sql} id = ?`, [id]).then(() => versionOf(tx, id)));
      return marks.raise(markOf(id, version), now());
    }
    const before = await versionOf(db, id);
    const { affectedRows } = await db.execute(`${sql} code = ? AND version = ?`, [`ITEM${id}`, before]);
    if (affectedRows === 1) marks.raise(markOf(id, before + 1), now());
  }

  async function addEvent(id: number): Promise<void> {
    const at = Math.floor(now());
    await db.insert('item_event', { item_id: id, at });
    marks.raise(markOf(id, 0), at);
  }

  return () => {
    const [usual, onEvents] = random() < WRITE_SHARE ? [update, addEvent] : [read, readEvents];
    return (random() < 0.8 ? usual : onEvents)(between(random, 0, ITEMS - 1));
  };
}
