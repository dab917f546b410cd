import { describeValue, UnstaleError } from '@unstale/core';
import { MYSQL_SCHEMA_VERSION, readSchema } from '@unstale/dbal';
import type { Schema } from '@unstale/sql';
import {
  type Engine,
  type OwnQuery,
  standIn,
  Wrapper,
  type WrapperControls,
  type WrapperOptions,
} from '@unstale/wrapper';
import { attach } from './attach.js';
import { analyse } from './sql/analyse.js';
import { template } from './sql/literals.js';

const FUNCTIONS = `SELECT DISTINCT ROUTINE_NAME AS name FROM information_schema.ROUTINES
  WHERE ROUTINE_TYPE <> 'PROCEDURE' AND ROUTINE_SCHEMA <> 'sys' ORDER BY 1`;

async function readMysqlSchema(query: OwnQuery): Promise<Schema> {
  const schema = await readSchema('mysql', query);
  return { ...schema, routines: (await query(FUNCTIONS)).map(({ name }) => name as string) };
}

const MYSQL: Engine = {
  dialect: 'mysql',
  schemaVersionSql: MYSQL_SCHEMA_VERSION,
  remembersLastStatement: true,
  readSchema: readMysqlSchema,
  writesEscapeTransactions: (schema) => schema?.tables.some(({ noRowLocks }) => noRowLocks) ?? true,
  template,
  analyse,
};

/** The members of `mysql2` and `mysql2/promise` that give a connection, a pool or a cluster of pools. */
const FACTORIES = /^(connect|create(Connection|Pool|PoolCluster)(Promise)?|Connection|Pool|PoolCluster)$/;

type Factory = (...args: unknown[]) => object;

/**
 * Returns a stand-in for `mysql2` or `mysql2/promise`. Writes through its pools and connections invalidate, their reads
 * are dependencies of the loader that runs them, and queries on `cacheTables` are answered from the cache. The module
 * itself is left as it is.
 *
 * @throws `INVALID_CONFIGURATION` if an option is unknown or wrong.
 * @example
 * const cachedMysql = wrapMysql2(mysql, { caches, resultCache: 'queries', cacheTables: 'all' });
 * const orm = drizzle(cachedMysql.createPool(url));
 */
export function wrapMysql2<Module extends Record<'createConnection' | 'createPool', unknown>>(
  mysql: Module,
  options: WrapperOptions,
): Module & WrapperControls {
  if (typeof (mysql as Partial<Module> | undefined)?.createPool !== 'function') {
    const message = `Pass the mysql2 module to wrapMysql2(), as in wrapMysql2(mysql, options), got ${describeValue(mysql)}.`;
    throw new UnstaleError('INVALID_ARGUMENT', message);
  }
  const wrapper = new Wrapper(MYSQL, options, 'the options of wrapMysql2()');
  const attaching: ProxyHandler<Factory> = {
    apply: (create, _, args: unknown[]) => attach(wrapper, create(...args)),
    construct: (Class, args, target) => attach(wrapper, Reflect.construct(Class, args, target) as object),
  };
  const factories = Object.keys(mysql)
    .filter((name) => FACTORIES.test(name))
    .map((name) => [name, new Proxy(mysql[name as keyof Module] as Factory, attaching)] as const);
  return standIn(mysql, { ...Object.fromEntries(factories), ...wrapper.controls() });
}
