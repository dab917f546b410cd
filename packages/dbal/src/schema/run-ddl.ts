import { UnstaleError } from '@unstale/core';
import { compile, parseSchemaChange, planDdl, planStatement, printStatement } from '@unstale/sql';
import type { DdlPlan, Schema } from '@unstale/sql';
import { DdlTransaction, hasTransactionalDdl } from './ddl-transaction.js';
import type { Session } from './session.js';

/** Carries out one CREATE, ALTER, DROP, RENAME or TRUNCATE, wholly or not at all. Gives the rows that it inserted. */
export async function runDdl(session: Session, sql: string): Promise<number> {
  const statement = parseSchemaChange(sql);
  const { dialect, mapping } = session;
  const work = async () => {
    const schema = dialect === 'mysql' && !mapping ? undefined : await session.readSchema();
    return carryOut(session, planStatement(statement, sql, { dialect, mapping, schema, foreignKeyChecks: true }), true);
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

export async function carryOut(session: Session, { steps, next }: DdlPlan, foreignKeyChecks: boolean): Promise<number> {
  for (const step of steps) {
    if (typeof step === 'string') await session.query(step);
    else if ((await session.query(step.guard)).length > 0) throw new UnstaleError(step.code, step.message);
  }
  if (!next) return 0;
  const { dialect } = session;
  const schema: Schema = await session.readSchema();
  if (next.kind !== 'insert') return carryOut(session, planDdl(next, { dialect, schema, foreignKeyChecks }), foreignKeyChecks);
  return (await session.run(compile(printStatement(next), { dialect, schema }))).affectedRows ?? 0;
}
