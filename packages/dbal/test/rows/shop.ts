import type { Database } from '@unstale/dbal';
import { expect } from 'vitest';

/** Items 1 and 2 are on shelf 1, and item 3 is on shelf 2. */
export async function withShop(db: Database) {
  await db.execute(`CREATE TABLE item (id INT AUTO_INCREMENT PRIMARY KEY, sku VARCHAR(20) NOT NULL UNIQUE,
    shelf INT NOT NULL, price INT NOT NULL DEFAULT 0, stock INT NOT NULL DEFAULT 0, KEY (shelf))`);
  await db.execute(`CREATE TABLE note (item_id INT NOT NULL, lang INT NOT NULL, body VARCHAR(20),
    PRIMARY KEY (item_id, lang), FOREIGN KEY (item_id) REFERENCES item (id) ON DELETE CASCADE)`);
  await db.execute("INSERT INTO item (sku, shelf) VALUES ('a', 1), ('b', 1), ('c', 2)");
  await db.execute("INSERT INTO note VALUES (1, 1, 'one'), (3, 1, 'three')");
  return {
    db,
    invalidatedBy: (reads: Record<string, string>, write: () => Promise<unknown>) => invalidatedBy(db, reads, write),
  };
}

/** Caches the reads, writes, and gives the names of those that then miss. Each must equal an uncached read. */
export async function invalidatedBy(db: Database, reads: Record<string, string>, write: () => Promise<unknown>) {
  for (const sql of Object.values(reads)) await db.query(sql, [], { cache: true });
  await write();
  const missed = [];
  for (const [name, sql] of Object.entries(reads)) {
    const { misses } = db.stats().results;
    expect(new Set(await db.query(sql, [], { cache: true })), sql).toEqual(new Set(await db.query(sql)));
    if (db.stats().results.misses > misses) missed.push(name);
  }
  return missed.sort().join(' ');
}
