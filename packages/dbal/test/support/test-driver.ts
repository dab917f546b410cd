import { installSqliteFunctions } from '@unstale/sql';
import Sqlite from 'better-sqlite3';
import type { Driver } from 'unstale/dbal';

type Hook = ((sql: string) => Promise<void>) | undefined;

/** A driver with only what the interface requires: asynchronous, with several connections to one SQLite file. */
export function testDriver(file: string) {
  const hooks: { before?: Hook; after?: Hook } = {};
  const driver: Driver = {
    dialect: 'sqlite',
    database: file,
    identity: file,
    async connect() {
      const database = new Sqlite(file);
      installSqliteFunctions(database);
      return {
        async run(sql, values) {
          await hooks.before?.(sql);
          const statement = database.prepare(sql);
          const result = statement.reader
            ? {
                columns: statement.columns().map(({ name }) => ({ name })),
                rows: statement.raw().all(values) as unknown[][],
              }
            : { columns: [], rows: [], affectedRows: statement.run(values).changes };
          await hooks.after?.(sql);
          return result;
        },
        close: () => void database.close(),
      };
    },
    classify: (error) => (/UNIQUE/.test(String(error)) ? 'UNIQUE_VIOLATION' : undefined),
  };
  return { driver, hooks };
}
