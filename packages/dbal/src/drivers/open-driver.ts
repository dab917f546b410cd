import { didYouMean, messageOf, UnstaleError } from '@unstale/core';
import { sentence } from '../errors.js';
import type { Driver } from './driver.js';
import { mysqlDriver } from './mysql/driver.js';
import { postgresDriver } from './postgres/driver.js';
import type { DriverSettings } from './settings.js';
import { sqliteDriver } from './sqlite/driver.js';

const SERVERS = new Map([
  ['postgres', postgresDriver],
  ['postgresql', postgresDriver],
  ['mysql', mysqlDriver],
  ['mariadb', mysqlDriver],
]);

/** No message repeats the URL: in a malformed one, there is no telling where the password is. */
export function openDriver(url: string, settings: DriverSettings, where: string): Driver {
  const refuse = (problem: string) => new UnstaleError('INVALID_CONFIGURATION', `"url" in ${where} ${problem}`);
  const scheme = /^([a-z][a-z\d+]{0,19}):/i.exec(url)?.[1]?.toLowerCase();
  if (scheme === 'sqlite') {
    const path = url.replace(/^sqlite:(\/\/)?/i, '');
    if (path === '') throw refuse('names no file. Write sqlite:site.db, or sqlite::memory:.');
    return sqliteDriver(path, settings);
  }
  const createDriver = SERVERS.get(scheme ?? '');
  if (!createDriver) {
    const hint = scheme ? didYouMean(scheme, ['sqlite', ...SERVERS.keys()]) : '';
    throw refuse(`must start with sqlite:, postgres:// or mysql://.${hint} For another engine, pass a "driver".`);
  }
  // PostgreSQL allows a user without a host, for a socket that the query names.
  const address = url.replace(/@\//, '@localhost/');
  if (!/^\w+:\/\//.test(url) || !URL.canParse(address)) {
    throw refuse(`is not a valid URL. Write ${scheme}://user:password@host:port/database, percent-encoding each part.`);
  }
  const parsed = new URL(address);
  if (createDriver === mysqlDriver && parsed.pathname.length <= 1) throw refuse('names no database. Add /its_name.');
  try {
    return createDriver(parsed, settings);
  } catch (error) {
    throw error instanceof UnstaleError ? error : refuse(`was refused by the client: ${sentence(messageOf(error))}`);
  }
}
