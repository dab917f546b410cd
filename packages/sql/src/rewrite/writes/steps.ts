import type { Plan, Step } from '../../compile/compiled-statement.js';
import type { Translation } from '../../dialects/dialect.js';
import { quoteName } from '../../fragments/quote-name.js';
import type { QueryShape } from '../../scopes/scope.js';
import { TEXT, UNKNOWN, type ValueType } from '../../types/value-type.js';
import { resultValue } from '../queries/result-value.js';
import type { Rewriter } from '../rewriter.js';
import { parameter, typed, typedValue, type Value } from '../values/value.js';

export function step(rewriter: Rewriter, sql: string, fields: Partial<Step> = {}): Step {
  return { ...rewriter.bindings.command(sql), ...fields };
}

/** Makes a plan only if there are several steps, or a result to process. Otherwise the one command is sent as it is. */
export function translationOf(steps: readonly Step[]): Translation {
  const [first] = steps as [Step];
  const atomic = steps.length > 1 || first.each !== undefined || first.otherwise !== undefined;
  if (!atomic && !first.returns) return { sql: first.sql, bindings: first.bindings };
  const plan: Plan = { atomic, steps };
  return { sql: atomic ? describe(steps).join(';\n') : first.sql, bindings: atomic ? [] : first.bindings, plan };
}

function describe(steps: readonly Step[] = []): string[] {
  return steps.flatMap(({ sql, each, otherwise }) => [sql, ...describe(each), ...describe(otherwise)]);
}

/** A column that an `input` step selects. On PostgreSQL it is text, so that the driver passes it on unchanged. */
export function inputColumn(rewriter: Rewriter, { sql }: Pick<Value, 'sql'>): string {
  return typed(rewriter, sql, TEXT);
}

/** Column `position` of the row that an `input` step gave. */
export function inputValue(rewriter: Rewriter, position: number, type: ValueType): Value {
  const binding = { parameter: rewriter.bindings.parameterCount + position };
  const { sql } = parameter(rewriter, binding, rewriter.engine.traits.staticTypes ? TEXT : UNKNOWN);
  return type.kind === 'text' ? { sql, type } : typedValue(rewriter, sql, type);
}

export function returningList(rewriter: Rewriter, shape: QueryShape | undefined): string[] {
  return (shape?.outputs ?? []).map(({ expression, sqlName }) => {
    const { sql } = resultValue(rewriter, expression, rewriter.expression(expression));
    return expression.kind === 'column' && expression.name === '*' ? sql : `${sql} AS ${quoteName(sqlName)}`;
  });
}
