import type { Translation } from '@unstale/dbal';
import { installSqliteFunctions, type DialectName } from '@unstale/sql';

export interface BareStatement {
  /** What is timed: the driver's own prepared query, with its own kind of rows. */
  readonly run: () => unknown;
  /** The same, prepared anew on each call, as code does that keeps no statements. */
  readonly prepareAndRun: () => unknown;
  /** What is compared: the rows by position, with nothing rounded and no time zone applied. */
  readonly rows: () => Promise<unknown[][]>;
}

/** Takes the text and values that Unstale sends, since only MySQL itself could run the query as it was written. */
export type BareDriver = (translation: Translation) => BareStatement;

interface Connection {
  readonly url: string;
  readonly onConnect: readonly string[];
}

const POSTGRES_BYTEA = 17;

async function openSqlite({ url }: Connection): Promise<BareDriver> {
  const { default: Sqlite } = await import('better-sqlite3');
  const db = new Sqlite(url.slice('sqlite:'.length), { readonly: true, fileMustExist: true });
  installSqliteFunctions(db);
  return ({ sql, values }) => {
    const statement = db.prepare(sql);
    return {
      run: () => statement.all(values),
      prepareAndRun: () => db.prepare(sql).all(values),
      rows: async () => db.prepare<unknown[], unknown[]>(sql).raw().safeIntegers().all(values),
    };
  };
}

async function openPostgres({ url, onConnect }: Connection): Promise<BareDriver> {
  const pg = await import('pg');
  // A lost connection also fails the next query, which is where it gets reported.
  const client = new pg.Client(url).on('error', () => {});
  await client.connect();
  const session = ['SET default_transaction_read_only = on', "SET TIME ZONE 'UTC'", "SET DateStyle = 'ISO'"];
  await client.query([...session, ...onConnect].join(';'));
  const types = {
    getTypeParser: (id: number): unknown => (id === POSTGRES_BYTEA ? pg.types.getTypeParser(id) : String),
  };
  let prepared = 0;
  return ({ sql: text, values }) => {
    const name = `demo_${prepared++}`;
    return {
      run: () => client.query({ name, text, values }),
      prepareAndRun: () => client.query({ text, values }),
      rows: async () => (await client.query<unknown[]>({ text, values, rowMode: 'array', types })).rows,
    };
  };
}

async function openMysql({ url, onConnect }: Connection): Promise<BareDriver> {
  const { createConnection } = await import('mysql2/promise');
  const exactValues = { dateStrings: true, jsonStrings: true, supportBigNumbers: true };
  const connection = await createConnection({ uri: url, charset: 'UTF8MB4_GENERAL_CI', ...exactValues });
  for (const sql of ['SET SESSION TRANSACTION READ ONLY', "SET time_zone = '+00:00', sql_mode = ''", ...onConnect]) {
    await connection.query(sql);
  }
  return ({ sql, values }) => ({
    run: () => connection.execute(sql, values as string[]),
    async prepareAndRun() {
      // mysql2 keeps prepared statements by their text, so this one must differ from that of `run`.
      await connection.execute(`${sql} `, values as string[]);
      connection.unprepare(`${sql} `);
    },
    rows: async () => (await connection.execute({ sql, rowsAsArray: true }, values as string[]))[0] as unknown[][],
  });
}

/** Read-only, and open until the process ends. */
export function openBareDriver(dialect: DialectName, connection: Connection): Promise<BareDriver> {
  if (dialect === 'sqlite') return openSqlite(connection);
  return dialect === 'postgres' ? openPostgres(connection) : openMysql(connection);
}
