import type { EngineName, PerEngine } from '../dialects/by-engine.js';
import { escapeCharacters } from '../fragments/escape.js';
import { share } from '../fragments/share.js';
import type { Argument, FunctionDefinition, Operand, Render, RenderContext } from '../types/function-definition.js';
import { BINARY, commonText, type ValueType } from '../types/value-type.js';

export const MANY = Infinity;

/** Builds SQL from the arguments' SQL. Optional arguments arrive as `undefined`. */
export type Template = (...args: string[]) => string;

/** For a template that uses each argument once. */
export function template(build: Template): Render {
  return (args) => build(...args.map((arg) => arg.sql));
}

/** As `template`, for one that needs the call's context, as `share` does. */
export function contextual(build: (context: RenderContext, ...args: string[]) => string): Render {
  return (args, context) => build(context, ...args.map((arg) => arg.sql));
}

/** For a template that repeats arguments. */
export function shared(build: Template): Render {
  return contextual((context, ...args) => share(context, args, build));
}

/** For a PostgreSQL template with subqueries. */
export function enclosed(name: string, build: Template): Render {
  return contextual((context, ...args) => context.enclose(name, args, build));
}

/** For a part of a larger template that each engine writes in its own way. */
export function perEngine(renders: PerEngine<Render>): Render {
  return (args, context) => renders[context.dialect](args, context);
}

export function call(name: string): Render {
  return template((...args) => `${name}(${args.join(', ')})`);
}

/** For SQL that SQLite and PostgreSQL read alike, or that is built from primitives which both have. */
export function onBoth(render: Render): Pick<FunctionDefinition, EngineName> {
  return { sqlite: render, postgres: render };
}

/** As `share`, for operands that are still to be converted or compared. */
export function shareOperands(
  context: RenderContext,
  operands: readonly Operand[],
  body: (...operands: Operand[]) => string,
): string {
  return share(
    context,
    operands.map((operand) => operand.sql),
    (...names) => body(...operands.map((operand, at) => renamed(operand, names[at]!))),
  );
}

function renamed(operand: Operand, sql: string): Operand {
  return sql === operand.sql ? operand : { type: operand.type, sql };
}

export function converted(operand: Operand, type: ValueType, context: RenderContext): Operand {
  return operand.type.kind === type.kind ? operand : { type, sql: context.convert(operand, type) };
}

export function wholeConstant(arg: Argument | undefined): number | undefined {
  return arg?.constant !== undefined && /^-?\d+$/.test(arg.constant) ? Number(arg.constant) : undefined;
}

/** The type of text made from `args`: bytes if any of them is, and otherwise with their collation. */
export function textType(args: readonly Argument[]): ValueType {
  if (args.some((arg) => arg.type.kind === 'binary')) return BINARY;
  return commonText(args.map((arg) => arg.type));
}

export function ignoresCase(args: readonly Argument[]): boolean {
  const { kind, caseSensitive } = textType(args);
  return kind === 'text' && !caseSensitive;
}

/** A PostgreSQL literal that keeps its backslashes under any setting of the server. */
export function escaped(text: string): string {
  return `E'${escapeCharacters(text, /['\\]/g)}'`;
}
