import { type ServerUrl, sqlClientConfig, loadClient } from '@unstale/core';
import type pg from 'pg';
import type { DriverErrorCode } from '../driver.js';
import { activityReader } from '../server-activity.js';
import type { ServerDriver } from '../server-connection.js';
import { type DriverSettings, KEEP_ALIVE_MS, timeoutMs, withoutSecrets } from '../settings.js';
import { postgresProbe } from './activity.js';
import { PostgresConnection, READ_ONLY_TRANSACTION } from './connection.js';
import { typeParsers } from './values.js';

const FAILURES = new Map<string, DriverErrorCode>([
  ['23505', 'UNIQUE_VIOLATION'],
  ['23503', 'FOREIGN_KEY_VIOLATION'],
  ['23001', 'FOREIGN_KEY_VIOLATION'],
  ['23502', 'NOT_NULL_VIOLATION'],
  ['23514', 'CHECK_VIOLATION'],
  ['40P01', 'DEADLOCK'],
  ['40001', 'DEADLOCK'],
  ['55P03', 'LOCK_TIMEOUT'],
  [READ_ONLY_TRANSACTION, 'READ_ONLY'],
  ['42601', 'SQL_SYNTAX'],
  ['42P01', 'SQL_UNKNOWN_TABLE'],
  ['42703', 'SQL_UNKNOWN_COLUMN'],
  ['42P07', 'TABLE_EXISTS'],
  ['26000', 'SCHEMA_CHANGED'],
]);

export function postgresDriver(server: ServerUrl, settings: DriverSettings): ServerDriver {
  const { Client } = loadClient<typeof pg>('pg', 'PostgreSQL');
  const config = {
    keepAlive: true,
    keepAliveInitialDelayMillis: KEEP_ALIVE_MS,
    connectionTimeoutMillis: timeoutMs(settings),
    ...sqlClientConfig(server, settings.driverOptions),
    types: typeParsers,
  } as pg.ClientConfig;
  // The client fills in what the URL leaves out from the PG* variables.
  const { host, port, user, database = '' } = new Client(config);
  const options = settings.driverOptions.options ?? process.env.PGOPTIONS;
  const createProbe = () => postgresProbe(new Client({ ...config, connectionTimeoutMillis: 0 }));
  const probe = activityReader(createProbe, timeoutMs(settings));
  return {
    dialect: 'postgres',
    database,
    server: { address: host, port },
    identity: JSON.stringify([withoutSecrets(server.url), host, port, user, database, options]),
    connect: async () => new PostgresConnection(new Client(config), settings, probe).open(),
    classify(error) {
      const { code = '', routine } = error as { code?: string; routine?: string };
      if (routine === 'RevalidateCachedQuery') return 'SCHEMA_CHANGED';
      return code.startsWith('22') ? 'INVALID_DATA' : FAILURES.get(code);
    },
  };
}
