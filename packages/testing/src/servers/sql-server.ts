import type { ServerProcess } from './server-process.js';

export interface SqlServer extends ServerProcess {
  /** An empty database named `test`, as a superuser who needs no password. */
  readonly url: string;
  /** Makes another empty database and returns its URL. */
  createDatabase(): Promise<string>;
  /** Runs SQL in `test` through the server's own client, and returns the rows as tab-separated text. */
  command(sql: string): Promise<string>;
}

/** `origin` is the URL up to the database's name; `run` takes SQL and a database, or none for the default one. */
export async function asSqlServer(
  server: ServerProcess,
  origin: string,
  run: (sql: string, database?: string) => Promise<string>,
): Promise<SqlServer> {
  let databases = 0;
  async function create(name: string): Promise<string> {
    await run(`CREATE DATABASE ${name}`);
    return `${origin}/${name}`;
  }
  return Object.assign(server, {
    url: await create('test'),
    createDatabase: () => create(`test_${++databases}`),
    command: (sql: string) => run(sql, 'test'),
  });
}
