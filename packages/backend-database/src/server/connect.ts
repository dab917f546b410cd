// The only file of this package that loads the SQL layer. It is imported when a cache with a `url` first connects.

import { messageOf, tlsAdvice, UnstaleError } from '@unstale/core';
import { openDriver } from '@unstale/dbal';
import { mysql } from './mysql.js';
import { postgres } from './postgres.js';
import { ServerTable } from './server-table.js';
import type { ServerSettings } from './settings.js';
import { TableConnection } from './table-connection.js';

export async function connect(settings: ServerSettings, signal: AbortSignal): Promise<TableConnection> {
  const { url, server, target, timeout, driverOptions } = settings;
  // PostgreSQL's unnamed statements take one round trip too, and work behind any pooler.
  const preparedStatements = server.engine === 'mysql';
  const driver = openDriver(url, { readOnly: false, timeout, preparedStatements, driverOptions }, server.where);
  const raw = await Promise.resolve(driver.connect()).catch((cause: unknown) => {
    const advice = tlsAdvice(cause);
    throw advice ? new UnstaleError('BACKEND_UNAVAILABLE', `${target} failed: ${messageOf(cause)}. ${advice}`) : cause;
  });
  const table = new ServerTable(driver, raw, server.engine === 'mysql' ? mysql : postgres);
  const connection = new TableConnection(driver, raw, table);
  signal.addEventListener('abort', () => connection.close());
  if (signal.aborted) connection.close();
  // With no call beside it, a ping reads the server's clock and role.
  await connection.ping();
  return connection;
}
