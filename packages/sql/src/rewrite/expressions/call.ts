import { didYouMean } from '@unstale/core';
import { conversion } from '../../coercion/conversions.js';
import { quoteName } from '../../fragments/quote-name.js';
import { parenthesized } from '../../fragments/syntax.js';
import { Use, uses } from '../../fragments/uses.js';
import { geometryFunctions } from '../../functions/geometry.js';
import { findFunction, FUNCTIONS } from '../../functions/index.js';
import { sameName } from '../../scopes/scope.js';
import type { Call } from '../../syntax/index.js';
import { argumentsOf } from '../../types/bytes-as-text.js';
import type { ArgumentKind } from '../../types/function-definition.js';
import { checkArity } from '../../types/types.js';
import { BINARY, DATE, DOUBLE, INTEGER, isTemporal, TEXT, UNKNOWN, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { asNumber } from '../values/convert.js';
import { rounded, unrounded } from '../values/precision.js';
import { apply, applyWithPostgresSql, constant, originOf, truthValue, untyped, type Value } from '../values/value.js';
import { contextOf } from './render-context.js';

const ARGUMENT_TYPES = { text: TEXT, integer: INTEGER, double: DOUBLE, binary: BINARY, date: DATE };

export function rewriteCall(rewriter: Rewriter, node: Call): Value {
  const args = argumentsOf(rewriter.types, node).map((argument): Value => {
    const { sql, origin, uses } = rewriter.expression(argument);
    const { type, constant, keyword, parameter, wholeSeconds, truth } = rewriter.types.argument(argument);
    return { sql, type, uses, origin, constant, keyword, parameter, wholeSeconds, truth };
  });
  if (Object.hasOwn(geometryFunctions, node.name)) return rewriteGeometry(rewriter, node, args);
  if (findFunction(node.name)) return renderCall(rewriter, node.name, args, rewriter.types.of(node));
  const routine = rewriter.schema?.routines?.find((name) => sameName(name, node.name));
  if (routine === undefined) {
    const hint = didYouMean(node.name, FUNCTIONS.keys()).trim();
    return rewriter.refuse(`The function ${node.name}`, hint === '' ? undefined : `${hint} If not, use db.native().`);
  }
  const list = args.map((argument, at) => untyped(rewriter, argument, `${routine} ${at}`));
  return { sql: `${quoteName(routine)}(${list.join(', ')})`, type: UNKNOWN };
}

function rewriteGeometry(rewriter: Rewriter, node: Call, [first, second]: readonly Value[]): Value {
  const type = rewriter.types.of(node);
  const refuse = () => rewriter.refuse(`${node.name} of a computed value`, 'Pass well-known text to ST_GeomFromText.');
  const number = (value: Value) => value.constant ?? refuse();
  if (node.name === 'POINT')
    return apply(rewriter, constant(rewriter, `POINT(${number(first!)} ${number(second!)})`, TEXT), 'geometry', type);
  return applyWithPostgresSql(rewriter, first!, conversion('geometry', second && number(second)), type, refuse);
}

/** Calls a function of the table on values that are already translated. */
export function renderCall(rewriter: Rewriter, name: string, given: readonly Value[], knownResult?: ValueType): Value {
  const definition = findFunction(name);
  const render = definition?.[rewriter.engine.name] ?? rewriter.refuse(`The function ${name}`);
  const { takes, returns, arity, random } = definition!;
  checkArity(name, given.length, arity);
  const result = knownResult ?? (typeof returns === 'function' ? returns(given) : returns);
  const args = given.map((value, at) => {
    const converted = asArgument(rewriter, value, takes?.[Math.min(at, takes.length - 1)] ?? 'any');
    if (converted === value) return value;
    const { sql, type, uses, origin } = converted;
    const { keyword, parameter, truth } = value;
    return { sql, type, uses, origin, constant: literalText(converted), keyword, parameter, truth };
  });
  const context = contextOf(rewriter, result, args);
  const sql = parenthesized(render(args, context));
  // The result contains every operand, so a column in one of them counts for the whole.
  const column = args.some((value) => uses(value, Use.column)) ? Use.column : Use.nothing;
  const used = context.uses | column | (random ? Use.random : Use.nothing);
  if (result.kind === 'boolean') return { ...truthValue(rewriter, sql), uses: used };
  const isUnrounded = args.some((value) => originOf(value).unrounded);
  return isUnrounded ? { ...rounded(rewriter, sql, result), uses: used } : { sql, type: result, uses: used };
}

function asArgument(rewriter: Rewriter, value: Value, kind: ArgumentKind): Value {
  if (kind === 'any') return value;
  if (kind === 'number')
    return value.type.kind === 'null' ? rewriter.convert(value, DOUBLE) : unrounded(asNumber(rewriter, value));
  if (kind === 'text' && value.type.kind === 'text') return value;
  if (kind !== 'datetime' && kind !== 'time') return rewriter.convert(value, ARGUMENT_TYPES[kind]);
  const { type } = value;
  const isText = !isTemporal(type) && type.kind !== 'integer';
  const scale =
    value.constant === undefined
      ? isText
        ? 6
        : (type.scale ?? 0)
      : (/:\d+\.(\d{1,6})|^\d+\.(\d{1,6})$/.exec(value.constant)?.slice(1).find(Boolean)?.length ?? 0);
  return rewriter.convert(value, { kind, scale });
}

function literalText(value: Value): string | undefined {
  const { literal } = originOf(value);
  return literal === undefined || typeof literal === 'object' ? undefined : String(literal);
}
