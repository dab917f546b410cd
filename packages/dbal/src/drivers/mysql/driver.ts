import { type ServerUrl, sqlClientConfig, loadClient } from '@unstale/core';
import type mysql from 'mysql2';
import type { DriverErrorCode } from '../driver.js';
import { activityReader } from '../server-activity.js';
import type { ServerDriver } from '../server-connection.js';
import { type DriverSettings, KEEP_ALIVE_MS, timeoutMs, withoutSecrets } from '../settings.js';
import { mysqlProbe } from './activity.js';
import { MysqlConnection, READ_ONLY_ERRORS } from './connection.js';
import { integerBinder, OLD_CLIENT_OPTIONS } from './values.js';

const FAILURES: Record<DriverErrorCode, readonly number[]> = {
  UNIQUE_VIOLATION: [1022, 1062, 1586],
  FOREIGN_KEY_VIOLATION: [1216, 1217, 1451, 1452],
  NOT_NULL_VIOLATION: [1048, 1364],
  CHECK_VIOLATION: [3819, 4025],
  INVALID_DATA: [1264, 1265, 1292, 1365, 1366, 1406, 1690],
  DEADLOCK: [1213],
  LOCK_TIMEOUT: [1205, 3572],
  READ_ONLY: READ_ONLY_ERRORS,
  SQL_SYNTAX: [1064],
  SQL_UNKNOWN_TABLE: [1051, 1109, 1146],
  SQL_UNKNOWN_COLUMN: [1054],
  TABLE_EXISTS: [1050],
  SCHEMA_CHANGED: [1412, 1615],
  CONNECTION_LOST: [],
};

export function mysqlDriver(server: ServerUrl, settings: DriverSettings): ServerDriver {
  const client = loadClient<typeof mysql>('mysql2', 'MySQL');
  const bind = integerBinder(client);
  const config: mysql.ConnectionOptions = {
    connectTimeout: timeoutMs(settings),
    keepAliveInitialDelay: KEEP_ALIVE_MS,
    ...sqlClientConfig(server, settings.driverOptions),
    charset: 'UTF8MB4_GENERAL_CI',
    rowsAsArray: true,
    dateStrings: true,
    jsonStrings: true,
    supportBigNumbers: true,
    bigNumberStrings: false,
    decimalNumbers: false,
    namedPlaceholders: false,
    ...(!bind && OLD_CLIENT_OPTIONS),
  };
  const { host, port, socketPath, user } = settings.driverOptions;
  const database = config.database!;
  const createClient = () => client.createConnection({ ...config });
  const shared = {
    settings,
    bind,
    probe: activityReader(() => mysqlProbe(createClient()), timeoutMs(settings)),
    avoidEval: () => void (config.disableEval = true),
  };
  return {
    dialect: 'mysql',
    database,
    server: config.socketPath
      ? { address: config.socketPath }
      : { address: config.host ?? 'localhost', port: config.port ?? 3306 },
    identity: JSON.stringify([withoutSecrets(server.url), host, port, socketPath, user, database]),
    connect: () => new MysqlConnection(createClient(), shared).open(),
    classify(error) {
      const { errno = 0 } = error as { errno?: number };
      return (Object.keys(FAILURES) as DriverErrorCode[]).find((code) => FAILURES[code].includes(errno));
    },
  };
}
