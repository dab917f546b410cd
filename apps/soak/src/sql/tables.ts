import type { Database } from '@unstale/dbal';

/** Through a view or a trigger, a write invalidates a whole table, so there are several, and most reads are hits. */
export const TABLE_COUNT = 8;
export const ROW_COUNT = 8;

/** The three places from which a table's numbers can be read: the table, a view, and a copy that a trigger updates. */
export const sourcesOf = (table: number): string[] => [`counter_${table}`, `counter_view_${table}`, `copy_${table}`];

export async function createTables(db: Database): Promise<void> {
  const rows = Array.from({ length: ROW_COUNT }, (_, id) => ({ id, version: 0 }));
  for (let table = 0; table < TABLE_COUNT; table++) {
    const [counter, view, copy] = sourcesOf(table);
    for (const name of [counter!, copy!]) {
      await db.execute(`CREATE TABLE ${name} (id INT NOT NULL PRIMARY KEY, version BIGINT NOT NULL)`);
      await db.insert(name, rows);
    }
    await db.execute(`CREATE VIEW ${view} AS SELECT id, version FROM ${counter}`);
    await db.native(`
      CREATE FUNCTION keep_${copy}() RETURNS trigger LANGUAGE plpgsql AS $$
        BEGIN UPDATE ${copy} SET version = NEW.version WHERE id = NEW.id; RETURN NEW; END
      $$;
      CREATE TRIGGER keep_copy AFTER UPDATE ON ${counter} FOR EACH ROW EXECUTE FUNCTION keep_${copy}()`);
  }
}
