import type { Argument, FunctionDefinition, Operand, Render } from '../../types/function-definition.js';
import type { ValueType } from '../../types/value-type.js';
import { converted, textType } from '../render.js';

type Role = 'string' | 'integer';

interface StringFunction {
  readonly arity: FunctionDefinition['arity'];
  /** The role of each argument. The last also applies to any further ones. */
  readonly takes: readonly Role[];
  /** By default, a string like the arguments. */
  readonly returns?: ValueType;
  readonly sqlite: Render;
  readonly postgres: Render;
  /** The PostgreSQL form also works on `bytea`. Otherwise bytes pass through it as Latin-1 text. */
  readonly takesBytea?: boolean;
}

/** Defines a function that works on characters, or on bytes as soon as one of its strings is binary. */
export function stringFunction({
  arity,
  takes,
  returns,
  sqlite,
  postgres,
  takesBytea,
}: StringFunction): FunctionDefinition {
  const isString = (_: Argument, at: number) => (takes[at] ?? takes.at(-1)) === 'string';
  const typeOf = (args: readonly Argument[]) => textType(args.filter(isString));
  const unified =
    (render: Render): Render =>
    (args, context) => {
      const type = typeOf(args);
      return render(
        args.map((arg, at) => (isString(arg, at) ? converted(arg, type, context) : arg)),
        context,
      );
    };
  const throughLatin1: Render = (args, context) => {
    if (typeOf(args).kind !== 'binary') return postgres(args, context);
    const sql = postgres(args.map(asLatin1), context);
    return returns ? sql : `convert_to(${sql}, 'LATIN1')`;
  };
  return {
    arity,
    takes: takes.map((role) => (role === 'string' ? 'any' : role)),
    returns: returns ?? typeOf,
    sqlite: unified(sqlite),
    postgres: unified(takesBytea ? postgres : throughLatin1),
  };
}

function asLatin1(operand: Operand): Operand {
  if (operand.type.kind !== 'binary') return operand;
  return { type: { kind: 'text', caseSensitive: true }, sql: `convert_from(${operand.sql}, 'LATIN1')` };
}

/** SQLite's own text functions where the first argument is text, and ours where it is bytes. */
export function unlessBinary(native: Render, runtime: Render): Render {
  return (args, context) => (args[0]!.type.kind === 'binary' ? runtime : native)(args, context);
}
