import { restoreNul } from '../coercion/escaped-nul.js';
import type { CompiledStatement, Step } from '../compile/compiled-statement.js';
import { bindText, bindValues } from './bind.js';

export interface PlanRequest {
  readonly sql: string;
  readonly values: unknown[];
  readonly returnsRows: boolean;
}

export interface PlanAnswer {
  readonly rows: unknown[][];
  readonly changes: number;
}

export interface PlanResult {
  affectedRows: number;
  /** The first generated id, or else the last one given, or else 0. */
  insertId: number | bigint;
  rows?: unknown[][];
}

type Run<Result> = Generator<PlanRequest, Result, PlanAnswer>;

/** Yields each command of a statement's plan, and takes the engine's answer to it. It does no I/O itself. */
export function* runPlan(statement: CompiledStatement, parameters: readonly unknown[]): Run<PlanResult> {
  const { dialect } = statement;
  const result: PlanResult = { affectedRows: 0, insertId: 0 };
  const done = new Map<Step, Set<string>>();
  let generatedOne = false;

  function isRepeat(step: Step, values: readonly unknown[]): boolean {
    if (!step.oncePer) return false;
    const keys = done.get(step) ?? done.set(step, new Set()).get(step)!;
    const key = JSON.stringify(
      step.oncePer.map((index) => (typeof values[index] === 'bigint' ? String(values[index]) : values[index])),
    );
    return keys.size === keys.add(key).size;
  }

  function takeIds({ generated }: Step, rows: unknown[][], values: readonly unknown[]): void {
    for (let at = 0; at < rows.length && !generatedOne; at++) {
      const rule = generated!.length === rows.length ? generated![at]! : generated!.find((each) => each !== false);
      generatedOne = typeof rule === 'number' ? Number(values[rule] ?? 0) === 0 : rule === true;
      const id = BigInt(rows[at]!.at(-1) as string | number | bigint);
      result.insertId = Number.isSafeInteger(Number(id)) ? Number(id) : id;
    }
  }

  function* run(steps: readonly Step[], values: readonly unknown[]): Run<void> {
    for (const step of steps) {
      if (isRepeat(step, values)) continue;
      const returnsRows = step.returns !== undefined;
      const { rows, changes } = yield {
        sql: bindText(dialect, step, values),
        values: bindValues(dialect, step, values),
        returnsRows,
      };
      const count = returnsRows ? rows.length : changes;
      result.affectedRows += count * (step.weight ?? 0);
      if (step.generated) takeIds(step, rows, values);
      if (step.returns === 'result') {
        result.rows ??= [];
        for (const row of rows) result.rows.push(row.slice(0, statement.columns?.length));
      }
      for (const row of step.each ? rows : [])
        yield* run(step.each!, [...parameters, ...(dialect === 'postgres' ? row.map(restoreNul) : row)]);
      if (step.otherwise && count === 0) yield* run(step.otherwise, values);
    }
  }

  yield* run(statement.plan!.steps, parameters);
  return result;
}
