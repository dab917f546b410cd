import type { DialectName } from '@unstale/sql';
import type { Engine } from '../data/pages.js';
import { createRentals, REVENUE_QUERY } from '../data/rentals.js';
import type { Contender, Environment, Row } from '../harness/row.js';
import { timedTrial } from '../harness/timed-trial.js';
import { knexClient, kyselyClient, preparedByHand, unstaleClient, type OpenClient } from '../stores/sql-clients.js';
import { compiling, nodeSqlParser, unstaleCompiler } from '../workloads/compiling.js';
import { openWithResultCache, pointQueries, repeatedQuery } from '../workloads/queries.js';

function statementRow(engine: Engine, title: string, driver: string, knex: number, kysely?: number): Row {
  const contender = (name: string, open: OpenClient, atLeast?: number): Contender => ({
    name,
    target: atLeast === undefined ? undefined : { atLeast },
    open: async (environment) => timedTrial(await pointQueries(open, engine, environment), environment),
  });
  return {
    id: `${engine}-statement`,
    title: `Cached statement, ${title}`,
    unit: 'rate',
    server: engine === 'sqlite' ? undefined : engine,
    contenders: [
      contender('Unstale', unstaleClient),
      contender(`${driver}, prepared`, preparedByHand, 0.9),
      contender('Kysely', kyselyClient, kysely),
      contender('Knex', knexClient, knex),
    ],
  };
}

const compileRow = (dialect: DialectName, title: string): Row => ({
  id: `${dialect}-compile`,
  title: `Compiling for ${title}, uncached`,
  unit: 'rate',
  contenders: [
    {
      name: 'Unstale',
      open: async (environment) =>
        timedTrial(await compiling(await unstaleCompiler(dialect), await nodeSqlParser()), environment),
    },
    {
      name: 'node-sql-parser',
      target: { atLeast: 3 },
      open: async (environment) =>
        timedTrial(await compiling(await nodeSqlParser(), await unstaleCompiler(dialect)), environment),
    },
  ],
});

async function revenueTrial(cache: boolean, environment: Environment) {
  const db = await openWithResultCache(
    `sqlite:${environment.sakila ?? (await createRentals(environment.directory))}`,
    environment,
  );
  const note = () => (environment.sakila ? 'on Sakila' : 'on generated rows');
  return timedTrial({ ...(await repeatedQuery(db, REVENUE_QUERY, [], cache)), note }, environment);
}

export const sqlRows: Row[] = [
  statementRow('sqlite', 'SQLite', 'better-sqlite3', 2.5, 2.5),
  statementRow('postgres', 'PostgreSQL', 'pg', 1.2),
  statementRow('mariadb', 'MariaDB', 'mysql2', 1.2),
  compileRow('sqlite', 'SQLite'),
  compileRow('postgres', 'PostgreSQL'),
  {
    id: 'result-cache',
    title: 'Cached result, revenue query',
    unit: 'rate',
    contenders: [
      { name: 'Unstale', open: (environment) => revenueTrial(true, environment) },
      { name: 'running it', target: { atLeast: 100 }, open: (environment) => revenueTrial(false, environment) },
    ],
  },
];
