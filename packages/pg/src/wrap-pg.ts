import { describeValue, UnstaleError } from '@unstale/core';
import { POSTGRES_SCHEMA_VERSION } from '@unstale/dbal';
import {
  type Engine,
  standIn,
  withContext,
  Wrapper,
  type WrapperControls,
  type WrapperOptions,
} from '@unstale/wrapper';
import { readPgSchema } from './catalogue.js';
import { wrapClient } from './client.js';
import { checkInternals, type ClientClass, type Pg } from './pg-internals.js';
import { analyse, template } from './sql/analyse.js';

const POSTGRES: Engine = {
  dialect: 'postgres',
  schemaVersionSql: POSTGRES_SCHEMA_VERSION,
  remembersLastStatement: false,
  readSchema: readPgSchema,
  writesEscapeTransactions: () => false,
  template,
  analyse,
};

/**
 * Returns a stand-in for the `pg` module. Writes through its `Pool` and `Client` invalidate, their reads are
 * dependencies of the loader that runs them, and queries on `cacheTables` are answered from the cache. Both are
 * subclasses of the module's own, which is left as it is.
 *
 * @throws `INVALID_CONFIGURATION` if an option is unknown or wrong, and `CLIENT_INCOMPATIBLE` for pg-native.
 * @example
 * const cachedPg = wrapPg(pg, { caches, resultCache: 'queries', cacheTables: 'all' });
 * const orm = drizzle(new cachedPg.Pool({ connectionString }));
 */
export function wrapPg<Module extends Record<'Client' | 'Pool', unknown>>(
  pg: Module,
  options: WrapperOptions,
): Module & WrapperControls {
  const driver = pg as unknown as Pg | undefined;
  if (typeof driver?.Client !== 'function' || typeof driver.Pool !== 'function') {
    const message = `Pass the pg module to wrapPg(), as in wrapPg(pg, options), got ${describeValue(pg)}.`;
    throw new UnstaleError('INVALID_ARGUMENT', message);
  }
  checkInternals(driver);
  const wrapper = new Wrapper(POSTGRES, options, 'the options of wrapPg()');
  const Client = wrapClient(driver, wrapper, driver.Client);
  const wrapped = (Given: ClientClass): ClientClass => {
    if (Given === driver.Client) return Client;
    return Given === Client || Given.prototype instanceof Client ? Given : wrapClient(driver, wrapper, Given);
  };
  class Pool extends driver.Pool {
    constructor(poolOptions?: unknown) {
      super(poolOptions);
      this.Client = wrapped(this.Client);
    }

    // `query` calls this too.
    override connect(callback?: unknown): unknown {
      return super.connect(withContext(callback));
    }
  }
  // TypeORM prefers `native` where there is one, and would go round the wrapper.
  return standIn(pg, { Client, Pool, native: null, ...wrapper.controls() });
}
