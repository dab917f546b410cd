import { UnstaleError } from '@unstale/core';
import { compile, parseSchemaChange, planDdl, planStatement, printStatement } from '@unstale/sql';
import type { DdlPlan, ForeignKey } from '@unstale/sql';
import { type DdlConnection, needsSchema } from './ddl-connection.js';
import { DdlTransaction } from './ddl-transaction.js';

/** Runs one CREATE, ALTER, DROP, RENAME or TRUNCATE, wholly or not at all. Returns how many rows it inserted. */
export async function runDdl(connection: DdlConnection, sql: string): Promise<number> {
  const statement = parseSchemaChange(sql);
  const { dialect, mapping } = connection;
  const work = async () => {
    const schema = needsSchema(connection) ? await connection.readSchema() : undefined;
    return runDdlPlan(connection, planStatement(statement, sql, { dialect, mapping, schema, foreignKeyChecks: true }));
  };
  if (!connection.traits.transactionalDdl) return work();
  const transaction = new DdlTransaction(connection);
  try {
    await transaction.begin(false);
    const rows = await work();
    await transaction.commit();
    return rows;
  } finally {
    await transaction.close();
  }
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
