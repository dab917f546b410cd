import { UnstaleError } from '@unstale/core';
import { compile, parseSchemaChange, planDdl, planStatement, printStatement } from '@unstale/sql';
import type { DdlPlan, ForeignKey } from '@unstale/sql';
import { DdlTransaction, hasTransactionalDdl } from './ddl-transaction.js';
import type { Session } from './session.js';

/** Carries out one CREATE, ALTER, DROP, RENAME or TRUNCATE, wholly or not at all. Gives the rows that it inserted. */
export async function runDdl(session: Session, sql: string): Promise<number> {
  const statement = parseSchemaChange(sql);
  const { dialect, mapping } = session;
  const work = async () => {
    const schema = dialect === 'mysql' && !mapping ? undefined : await session.readSchema();
    return carryOut(session, planStatement(statement, sql, { dialect, mapping, schema, foreignKeyChecks: true }));
  };
  if (!hasTransactionalDdl(session)) return work();
  const transaction = new DdlTransaction(session);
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
export async function carryOut(
  session: Session,
  { steps, next }: DdlPlan,
  postpone?: (table: string, key: ForeignKey) => void,
): Promise<number> {
  for (const step of steps) {
    if (typeof step === 'string') await session.query(step);
    else if ('postponed' in step) postpone!(step.table, step.postponed);
    else if ((await session.query(step.guard)).length > 0) throw new UnstaleError(step.code, step.message);
  }
  if (!next) return 0;
  const context = { dialect: session.dialect, schema: await session.readSchema() };
  if (next.kind !== 'insert')
    return carryOut(session, planDdl(next, { ...context, foreignKeyChecks: !postpone }), postpone);
  return (await session.run(compile(printStatement(next), context))).affectedRows ?? 0;
}
