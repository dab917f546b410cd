import { createDatabase, FETCH_NUM } from 'unstale/dbal';
import { comparable, setUpStatements } from './cases.js';
import { insertedTable } from './reference.js';

/** The corpus's tables on one engine, through Unstale. Each write is undone after its effect has been read. */
export async function openEngine(url) {
  const db = createDatabase({ url });
  for (const sql of setUpStatements()) await db.execute(sql);

  async function select(on, sql, params) {
    const statement = on.prepare(sql);
    await statement.execute(params);
    return { columns: statement.columns().map(({ name }) => name), rows: statement.fetchAll(FETCH_NUM) };
  }

  async function resetCounter(table) {
    const id = (await db.schema()).tables
      .find(({ name }) => name === table)
      ?.columns.find((column) => column.autoIncrement)?.name;
    if (!id || db.dialect === 'sqlite') return;
    const sql =
      db.dialect === 'mysql'
        ? `ALTER TABLE ${table} AUTO_INCREMENT = 1`
        : `SELECT setval(pg_get_serial_sequence('${table}', '${id}'), max("${id}")) FROM ${table}`;
    await db.native(sql);
  }

  return {
    db,
    close: () => db.close(),
    async run({ sql, params, then, ordered }) {
      if (!then) return comparable(await select(db, sql, params), ordered);
      const undo = new Error('undo');
      let result;
      try {
        await db.transaction(async (tx) => {
          const { affectedRows } = await tx.execute(sql, params);
          result = comparable({ ...(await select(tx, then)), affectedRows }, ordered);
          throw undo;
        });
      } catch (error) {
        if (error !== undo) throw error;
      } finally {
        await resetCounter(insertedTable(sql));
      }
      return result;
    },
  };
}
