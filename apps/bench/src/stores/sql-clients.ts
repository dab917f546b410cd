import { PAGE_COLUMNS, type Engine, type Page } from '../data/pages.js';
import { openSqlite } from './sqlite-file.js';

export type FindPage = (uid: number) => readonly Page[] | PromiseLike<readonly Page[]>;
export type OpenClient = (engine: Engine, url: string) => Promise<FindPage>;

const POINT_QUERY = `SELECT ${PAGE_COLUMNS.join(', ')} FROM pages WHERE uid = ?`;
const pathOf = (url: string): string => url.slice('sqlite:'.length);

export const unstaleClient: OpenClient = async (_engine, url) => {
  const db = (await import('@unstale/dbal')).createDatabase({ url });
  return (uid) => db.query<Page>(POINT_QUERY, [uid]);
};

/** Prepared once, on one connection with no pool. */
export const preparedByHand: OpenClient = async (engine, url) => {
  if (engine === 'sqlite') {
    const statement = (await openSqlite(pathOf(url))).prepare<[number], Page>(POINT_QUERY);
    return (uid) => statement.all(uid);
  }
  if (engine === 'postgres') {
    const client = new (await import('pg')).Client(url);
    await client.connect();
    const text = POINT_QUERY.replace('?', '$1');
    return (uid) => client.query<Page>({ name: 'page', text, values: [uid] }).then(({ rows }) => rows);
  }
  const connection = await (await import('mysql2/promise')).createConnection(url);
  return (uid) => connection.execute(POINT_QUERY, [uid]).then(([rows]) => rows as Page[]);
};

export const kyselyClient: OpenClient = async (engine, url) => {
  const { Kysely, MysqlDialect, PostgresDialect, SqliteDialect } = await import('kysely');
  const dialects = {
    sqlite: async () => new SqliteDialect({ database: await openSqlite(pathOf(url)) }),
    postgres: async () => new PostgresDialect({ pool: new (await import('pg')).Pool({ connectionString: url }) }),
    mariadb: async () => new MysqlDialect({ pool: (await import('mysql2')).createPool(url) }),
  };
  const db = new Kysely<{ pages: Page }>({ dialect: await dialects[engine]() });
  return (uid) => db.selectFrom('pages').select(PAGE_COLUMNS).where('uid', '=', uid).execute();
};

export const knexClient: OpenClient = async (engine, url) => {
  const { default: knex } = await import('knex');
  const settings = {
    sqlite: { client: 'better-sqlite3', connection: { filename: pathOf(url) }, useNullAsDefault: true },
    postgres: { client: 'pg', connection: url },
    mariadb: { client: 'mysql2', connection: url },
  };
  const db = knex(settings[engine]);
  return (uid) =>
    db<Page>('pages')
      .select(...PAGE_COLUMNS)
      .where('uid', uid);
};
