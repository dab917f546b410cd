import { byEngine, type EngineName } from '../dialects/by-engine.js';
import { share } from '../fragments/share.js';
import { Use, uses } from '../fragments/uses.js';
import { GROUPED_DIGIT, MOST_PLACES } from '../runtime/numbers.js';
import type {
  Argument,
  FunctionDefinition,
  FunctionTable,
  Operand,
  Render,
  RenderContext,
} from '../types/function-definition.js';
import { decimal, fixedDouble, INTEGER, numericType, TEXT, type ValueType } from '../types/value-type.js';
import { int4, sqliteExtreme } from './bounds.js';
import { escaped, onBoth, perEngine, wholeConstant } from './render.js';

/** MariaDB rounds a datetime or a time to another one, not to a number. */
function hasSeconds({ kind }: ValueType): boolean {
  return kind === 'datetime' || kind === 'time';
}

function onNumbers(name: string, render: Render): Pick<FunctionDefinition, EngineName> {
  return onBoth((args, context) =>
    hasSeconds(context.result)
      ? context.refuse(`${name} of a datetime or a time`, 'Use CAST to drop the fraction.')
      : render(args, context),
  );
}

function roundedType([value, places]: readonly Argument[]): ValueType {
  if (hasSeconds(value!.type)) return value!.type;
  const type = numericType(value!.type);
  if (type.kind !== 'decimal' && type.kind !== 'double') return type;
  const scaled = type.kind === 'double' ? fixedDouble : decimal;
  if (!places) return scaled(0);
  // A parameter sets the scale as a literal does, but its value is not known when the statement is compiled.
  if (places.parameter) return { kind: type.kind };
  return places.constant === undefined ? type : scaled(Math.max(0, Math.round(parseFloat(places.constant) || 0)));
}

/** Exact numbers round half away from zero, and doubles half to even. */
function round(value: Operand, places: Operand | undefined, truncates: boolean, context: RenderContext): string {
  const isDouble = value.type.kind === 'double';
  const digits = places?.sql ?? '0';
  const constant = places ? wholeConstant(places) : 0;
  if (value.type.kind === 'integer' && constant !== undefined && constant >= 0) return value.sql;
  return byEngine(context.dialect, {
    sqlite: () =>
      `mysql_round_${isDouble ? 'double' : 'exact'}(${value.sql}, ${digits}, '${truncates ? 'truncate' : 'nearest'}')`,
    postgres: () => postgresRound(truncates ? 'trunc' : 'round', value, digits, constant, context),
  });
}

/** `constant` is the value of `digits`, if that is a literal. */
function postgresRound(
  name: 'round' | 'trunc',
  value: Operand,
  digits: string,
  constant: number | undefined,
  context: RenderContext,
): string {
  if (value.type.kind !== 'double') {
    const rounded = `${name}(CAST(${value.sql} AS numeric), ${int4(digits, -100, MOST_PLACES)})`;
    return value.type.kind === 'integer' ? `CAST(${rounded} AS bigint)` : rounded;
  }
  if (constant === 0) return `${name}(${value.sql})`;
  const scale = (number: string, count: string, isWhole: boolean) => {
    const unit = `CAST(power(10.0, abs(${count})) AS double precision)`;
    return isWhole ? `${name}(${number} / ${unit}) * ${unit}` : `${name}(${number} * ${unit}) / ${unit}`;
  };
  if (constant !== undefined) return `(${scale(value.sql, int4(digits, -200, 200), constant < 0)})`;
  return share(
    context,
    [value.sql, int4(digits, -200, 200)],
    (number, count) =>
      `CASE WHEN ${count} < 0 THEN ${scale(number, count, true)} ELSE ${scale(number, count, false)} END`,
  );
}

function rounding(name: 'ROUND' | 'TRUNCATE'): FunctionDefinition {
  const render: Render = ([value, places], context) => round(value!, places, name === 'TRUNCATE', context);
  return {
    arity: [name === 'ROUND' ? 1 : 2, 2],
    takes: ['number', 'integer'],
    returns: roundedType,
    ...onNumbers(name, render),
  };
}

function whole(name: 'floor' | 'ceil'): FunctionDefinition {
  return {
    arity: [1, 1],
    takes: ['number'],
    returns: (args) => (roundedType(args).kind === 'decimal' ? INTEGER : roundedType(args)),
    ...onNumbers(name.toUpperCase(), ([value], { dialect, result }) => {
      const { type, sql } = value!;
      if (type.kind !== 'decimal') return type.kind === 'integer' ? sql : `${name}(${sql})`;
      const mode = name === 'ceil' ? 'ceiling' : name;
      const rounded = byEngine(dialect, {
        // As doubles, 0.3 / 0.1 falls just short of 3.
        sqlite: () => (uses(value!, Use.division) ? `mysql_round_exact(${sql}, 0, '${mode}')` : `${name}(${sql})`),
        postgres: () => `${name}(${sql})`,
      });
      return result.kind === 'integer' ? `CAST(${rounded} AS bigint)` : rounded;
    }),
  };
}

function roundedIfDouble(value: Operand, places: string, context: RenderContext): string {
  return value.type.kind === 'double' ? round(value, { type: INTEGER, sql: places }, false, context) : value.sql;
}

const englishFormat = perEngine({
  sqlite: ([value, places], context) =>
    share(
      context,
      [places!.sql],
      (count) => `mysql_format(${roundedIfDouble(value!, sqliteExtreme('max', count, 0), context)}, ${count})`,
    ),
  postgres: ([value, places], context) =>
    share(context, [int4(places!.sql, 0, MOST_PLACES)], (count) => {
      const text = `CAST(round(CAST(CAST(${roundedIfDouble(value!, count, context)} AS text) AS numeric), ${count}) AS text)`;
      return `regexp_replace(${text}, ${escaped(GROUPED_DIGIT)}, ${escaped('\\1,')}, 'g')`;
    }),
});

const format: Render = (args, context) => {
  const english = englishFormat(args, context);
  const locale = args[2];
  if (!locale || /^en_(US|GB)$/i.test(locale.constant ?? '')) return english;
  if (locale.constant?.toLowerCase() !== 'de_de')
    context.refuse('FORMAT with a locale other than en_US, en_GB or de_DE');
  return `replace(replace(replace(${english}, ',', ' '), '.', ','), ' ', '.')`;
};

export const roundingFunctions: FunctionTable = {
  ROUND: rounding('ROUND'),
  TRUNCATE: rounding('TRUNCATE'),
  FLOOR: whole('floor'),
  CEIL: whole('ceil'),
  CEILING: whole('ceil'),
  FORMAT: { arity: [2, 3], takes: ['number', 'integer', 'text'], returns: TEXT, ...onBoth(format) },
};
