import type { Plan, Step } from '../../compile/compiled-statement.js';
import type { Translation } from '../../dialects/dialect.js';
import type { Shape } from '../../scopes/scope.js';
import { TEXT, UNKNOWN, type ValueType } from '../../types/value-type.js';
import { rewrite } from '../expressions/expression.js';
import { shown } from '../queries/result-value.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { parameter, typed, typedValue, type Value } from '../values/value.js';

export function step(rewriter: Rewriter, sql: string, fields: Partial<Step> = {}): Step {
  return { ...rewriter.bindings.command(sql), ...fields };
}

/** A single command that needs no interpreting is its own translation. */
export function planned(steps: readonly Step[]): Translation {
  const [first] = steps as [Step];
  const atomic = steps.length > 1 || first.each !== undefined || first.otherwise !== undefined;
  if (!atomic && !first.returns) return { sql: first.sql, bindings: first.bindings };
  const plan: Plan = { atomic, steps };
  return { sql: atomic ? describe(steps).join(';\n') : first.sql, bindings: atomic ? [] : first.bindings, plan };
}

function describe(steps: readonly Step[] = []): string[] {
  return steps.flatMap(({ sql, each, otherwise }) => [sql, ...describe(each), ...describe(otherwise)]);
}

/** A column of an `input` step. On PostgreSQL it is text, which no client changes on its way back. */
export function handedOut(rewriter: Rewriter, { sql }: Pick<Value, 'sql'>): string {
  return typed(rewriter, sql, TEXT);
}

/** Column `position` of the row that an `input` step gave. */
export function handedBack(rewriter: Rewriter, position: number, type: ValueType): Value {
  const binding = { parameter: rewriter.bindings.parameterCount + position };
  const { sql } = parameter(rewriter, binding, rewriter.engine.traits.staticTypes ? TEXT : UNKNOWN);
  return type.kind === 'text' ? { sql, type } : typedValue(rewriter, sql, type);
}

export function returningList(rewriter: Rewriter, shape: Shape | undefined): string[] {
  return (shape?.outputs ?? []).map(({ expression, sqlName }) => {
    const { sql } = shown(rewriter, expression, rewrite(rewriter, expression));
    return expression.kind === 'column' && expression.name === '*' ? sql : `${sql} AS ${quoteName(sqlName)}`;
  });
}
