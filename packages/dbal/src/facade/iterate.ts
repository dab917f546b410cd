import { isSchemaChange } from '@unstale/sql';
import type { Row } from '../api/values.js';
import type { Context } from '../context.js';
import { Iteration, notAQuery } from '../iteration/iteration.js';
import type { Arguments } from '../statements/arguments.js';
import { runUncached } from '../statements/run-uncached.js';
import type { Executor } from '../transactions/executor.js';
import { observe } from './observe.js';

/** The query starts when the first row is asked for. It takes the path of any uncached read, so a loader depends on it. */
export function iterate(context: Context, executor: Executor, sql: string, args: Arguments): AsyncGenerator<Row, void> {
  const iteration = new Iteration();
  const run = async (inner: Executor) => {
    const route = await context.statements.route(sql);
    if (isSchemaChange(sql)) throw notAQuery();
    const outcome = await runUncached(context, inner, { sql, args, route, execute: iteration.execute });
    iteration.throwIfFailed();
    return outcome;
  };
  return iteration.rows(() => observe(context, sql, args.params, () => executor.runCall(run)));
}
