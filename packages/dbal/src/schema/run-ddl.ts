import { UnstaleError } from '@unstale/core';
import {
  compile,
  parseSchemaChange,
  planDdl,
  planStatement,
  printStatement,
  quoteName,
  referencesOfDdl,
  substitute,
} from '@unstale/sql';
import type { DdlPlan, DdlStatement, ForeignKey } from '@unstale/sql';
import { type DdlConnection, needsSchema } from './ddl-connection.js';
import { DdlTransaction } from './ddl-transaction.js';
import { namespaceNamed } from './postgres/namespaces.js';

/** Runs one CREATE, ALTER, DROP, RENAME or TRUNCATE, wholly or not at all. Returns how many rows it inserted. */
export async function runDdl(connection: DdlConnection, sql: string): Promise<number> {
  const written = parseSchemaChange(sql);
  const { dialect, mapping } = connection;
  const run = async (statement: DdlStatement) => {
    const schema = needsSchema(connection) ? await connection.readSchema() : undefined;
    return runDdlPlan(connection, planStatement(statement, sql, { dialect, mapping, schema, foreignKeyChecks: true }));
  };
  if (!connection.traits.transactionalDdl) return run(written);
  const transaction = new DdlTransaction(connection);
  try {
    await transaction.begin(false);
    const rows = await inOwnNamespace(connection, written, run);
    await transaction.commit();
    return rows;
  } finally {
    await transaction.close();
  }
}

/** On PostgreSQL, a statement whose tables all name one schema runs with that as its search path. */
async function inOwnNamespace(
  { dialect, query }: DdlConnection,
  statement: DdlStatement,
  run: (statement: DdlStatement) => Promise<number>,
): Promise<number> {
  const [database, ...others] = new Set(referencesOfDdl(statement).map((table) => table.database));
  const namespace =
    dialect === 'postgres' && database && others.length === 0 && (await namespaceNamed(query, database));
  if (!namespace) return run(statement);
  const [{ path }] = (await query("SELECT current_setting('search_path') AS path")) as [{ path: string }];
  await query(`SET LOCAL search_path = ${quoteName(namespace)}`);
  const rows = await run(substitute(statement, { database, valueOf: () => undefined }));
  await query("SELECT set_config('search_path', $1, true)", [path]);
  return rows;
}

/** `postpone` is given while foreign-key checks are off, and takes the keys that cannot be added yet. */
export async function runDdlPlan(
  connection: DdlConnection,
  { steps, next }: DdlPlan,
  postpone?: (table: string, key: ForeignKey) => void,
  keepsZeroIds = false,
): Promise<number> {
  for (const step of steps) {
    if (typeof step === 'string') await connection.query(step);
    else if ('postponed' in step) postpone!(step.table, step.postponed);
    else if ((await connection.query(step.guard)).length > 0) throw new UnstaleError(step.code, step.message);
  }
  if (!next) return 0;
  const context = { dialect: connection.dialect, schema: await connection.readSchema() };
  if (next.kind !== 'insert')
    return runDdlPlan(
      connection,
      planDdl(next, { ...context, foreignKeyChecks: !postpone, keepsZeroIds }),
      postpone,
      keepsZeroIds,
    );
  return (await connection.run(compile(printStatement(next), context))).affectedRows ?? 0;
}
