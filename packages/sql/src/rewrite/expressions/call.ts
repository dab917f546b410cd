import { didYouMean } from '@unstale/core';
import { findFunction, FUNCTIONS } from '../../functions/index.js';
import { sameName } from '../../scopes/scope.js';
import type { Call } from '../../syntax/index.js';
import { argumentsOf } from '../../types/bytes-as-text.js';
import type { ArgumentKind, RenderContext } from '../../types/function-definition.js';
import { checkArity } from '../../types/types.js';
import { BINARY, DATE, DOUBLE, INTEGER, isTemporal, TEXT, UNKNOWN, type ValueType } from '../../types/value-type.js';
import { quoteName, type Rewriter } from '../rewriter.js';
import { compare, isTrue } from '../values/compare.js';
import { asNumber, convert } from '../values/convert.js';
import { rounded, unrounded } from '../values/precision.js';
import { originOf, truthValue, untyped, type Value } from '../values/value.js';
import { rewrite } from './expression.js';

const ARGUMENT_TYPES = { text: TEXT, integer: INTEGER, double: DOUBLE, binary: BINARY, date: DATE };

export function rewriteCall(rewriter: Rewriter, node: Call): Value {
  const args = argumentsOf(rewriter.types, node).map((argument): Value => {
    const { sql, origin } = rewrite(rewriter, argument);
    const { type, constant, keyword, parameter, wholeSeconds, truth } = rewriter.types.argument(argument);
    return { sql, type, origin, constant, keyword, parameter, wholeSeconds, truth };
  });
  if (findFunction(node.name)) return renderCall(rewriter, node.name, args, rewriter.types.of(node));
  const routine = rewriter.schema?.routines?.find((name) => sameName(name, node.name));
  if (routine === undefined) {
    const hint = didYouMean(node.name, FUNCTIONS.keys()).trim();
    return rewriter.refuse(`The function ${node.name}`, hint === '' ? undefined : `${hint} If not, use db.native().`);
  }
  const list = args.map((argument, at) => untyped(rewriter, argument, `${routine} ${at}`));
  return { sql: `${quoteName(routine)}(${list.join(', ')})`, type: UNKNOWN };
}

/** Calls a function of the table on values that are already translated. */
export function renderCall(rewriter: Rewriter, name: string, given: readonly Value[], knownResult?: ValueType): Value {
  const definition = findFunction(name);
  const render = definition?.[rewriter.dialect] ?? rewriter.refuse(`The function ${name}`);
  const { takes, returns, arity } = definition!;
  checkArity(name, given.length, arity);
  const result = knownResult ?? (typeof returns === 'function' ? returns(given) : returns);
  const args = given.map((value, at) => {
    const converted = asArgument(rewriter, value, takes?.[Math.min(at, takes.length - 1)] ?? 'any');
    if (converted === value) return value;
    const { sql, type, origin } = converted;
    const { keyword, parameter, truth } = value;
    return { sql, type, origin, constant: constantIn(converted), keyword, parameter, truth };
  });
  const sql = enclosed(render(args, contextOf(rewriter, result)));
  if (result.kind === 'boolean') return truthValue(rewriter, sql);
  return args.some((value) => originOf(value).unrounded) ? rounded(rewriter, sql, result) : { sql, type: result };
}

function asArgument(rewriter: Rewriter, value: Value, kind: ArgumentKind): Value {
  if (kind === 'any') return value;
  if (kind === 'number')
    return value.type.kind === 'null' ? convert(rewriter, value, DOUBLE) : unrounded(asNumber(rewriter, value));
  if (kind === 'text' && value.type.kind === 'text') return value;
  if (kind !== 'datetime' && kind !== 'time') return convert(rewriter, value, ARGUMENT_TYPES[kind]);
  const { type } = value;
  const isText = !isTemporal(type) && type.kind !== 'integer';
  const scale =
    value.constant === undefined
      ? isText
        ? 6
        : (type.scale ?? 0)
      : (/:\d+\.(\d{1,6})|^\d+\.(\d{1,6})$/.exec(value.constant)?.slice(1).find(Boolean)?.length ?? 0);
  return convert(rewriter, value, { kind, scale });
}

export function contextOf(rewriter: Rewriter, result: ValueType): RenderContext {
  return {
    dialect: rewriter.dialect,
    result,
    convert(operand, type) {
      const value = convert(rewriter, operand, type);
      return (type === result ? unrounded(value) : value).sql;
    },
    condition: (operand) => `(${isTrue(rewriter, operand)})`,
    compare: (operator, left, right) => `(${compare(rewriter, operator, left, right)})`,
    quote: (text) => rewriter.quote(text),
    refuse: (construct, advice) => rewriter.refuse(construct, advice),
  };
}

/** In parentheses, unless it is plainly one call. */
function enclosed(sql: string): string {
  return /^\w*\([^()']*\)$/.test(sql) ? sql : `(${sql})`;
}

function constantIn(value: Value): string | undefined {
  const { literal } = originOf(value);
  return literal === undefined || typeof literal === 'object' ? undefined : String(literal);
}
