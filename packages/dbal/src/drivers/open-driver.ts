import { badUrl, didYouMean, messageOf, parseServerUrl, UnstaleError } from '@unstale/core';
import { sentence } from '../errors.js';
import type { Driver } from './driver.js';
import { mysqlDriver } from './mysql/driver.js';
import { postgresDriver } from './postgres/driver.js';
import type { DriverSettings } from './settings.js';
import { sqliteDriver } from './sqlite/driver.js';

const SCHEMES = ['sqlite', 'postgres', 'postgresql', 'mysql', 'mariadb'];

export function openDriver(url: string, settings: DriverSettings, where: string): Driver {
  const scheme = /^([a-z][a-z\d+]{0,19}):/i.exec(url)?.[1]?.toLowerCase();
  if (scheme === 'sqlite') {
    const path = url.replace(/^sqlite:(\/\/)?/i, '');
    if (path === '') throw badUrl(where, 'names no file. Write sqlite:site.db, or sqlite::memory:.');
    return sqliteDriver(path, settings);
  }
  const server = parseServerUrl(url, where);
  if (!server) {
    const hint = scheme ? didYouMean(scheme, SCHEMES) : '';
    throw badUrl(
      where,
      `must start with sqlite:, postgres:// or mysql://.${hint} For another engine, pass a "driver".`,
    );
  }
  try {
    return (server.engine === 'postgres' ? postgresDriver : mysqlDriver)(server, settings);
  } catch (error) {
    if (error instanceof UnstaleError) throw error;
    throw badUrl(where, `was refused by the client: ${sentence(messageOf(error))}`);
  }
}
