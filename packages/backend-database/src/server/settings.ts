import { badUrl, parseServerUrl, sqlClientConfig, type ServerUrl } from '@unstale/core';

export interface ServerSettings {
  readonly url: string;
  readonly server: ServerUrl;
  /** Names the server in messages, without credentials. */
  readonly target: string;
  /** Seconds. */
  readonly timeout: number;
  readonly driverOptions: Readonly<Record<string, unknown>>;
}

/** Throws `INVALID_CONFIGURATION` for a URL that could never connect. */
export function readUrl(url: string, where: string): Pick<ServerSettings, 'url' | 'server' | 'target'> {
  const server = parseServerUrl(url, where);
  if (!server) {
    throw badUrl(where, 'must start with postgres:// or mysql://. For a SQLite file, set the manager\'s "directory".');
  }
  const { host = 'localhost', port } = sqlClientConfig(server) as { host?: string; port?: number };
  return {
    url,
    server,
    target: `${server.engine === 'mysql' ? 'MySQL' : 'PostgreSQL'} at ${host}${port ? `:${port}` : ''}`,
  };
}
