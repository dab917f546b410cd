import { GROUPED_DIGIT, MOST_PLACES } from '../runtime/numbers.js';
import { share } from '../runtime/share.js';
import type { Argument, FunctionDefinition, FunctionTable, Operand, Render } from '../types/function-definition.js';
import { decimal, fixedDouble, INTEGER, numericType, TEXT, type ValueType } from '../types/value-type.js';
import { int4, sqliteExtreme } from './bounds.js';
import { escaped, onBoth, wholeConstant } from './render.js';
import type { DialectName } from '../dialects/dialect.js';

/** MariaDB rounds a datetime or a time to another one, not to a number. */
function hasSeconds({ kind }: ValueType): boolean {
  return kind === 'datetime' || kind === 'time';
}

function onNumbers(name: string, render: Render): Pick<FunctionDefinition, 'sqlite' | 'postgres'> {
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
  // A bound count sets the scale as a literal does, but is not known yet.
  if (places.parameter) return { kind: type.kind };
  return places.constant === undefined ? type : scaled(Math.max(0, Math.round(parseFloat(places.constant) || 0)));
}

/** Exact numbers round half away from zero, and doubles half to even. */
function round(value: Operand, places: Operand | undefined, truncates: boolean, dialect: DialectName): string {
  const isDouble = value.type.kind === 'double';
  const digits = places?.sql ?? '0';
  const constant = places ? wholeConstant(places) : 0;
  if (value.type.kind === 'integer' && constant !== undefined && constant >= 0) return value.sql;
  if (dialect === 'sqlite')
    return `mysql_round_${isDouble ? 'double' : 'exact'}(${value.sql}, ${digits}, '${truncates ? 'truncate' : 'nearest'}')`;
  const name = truncates ? 'trunc' : 'round';
  if (!isDouble) {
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
    [value.sql, int4(digits, -200, 200)],
    (number, count) =>
      `CASE WHEN ${count} < 0 THEN ${scale(number, count, true)} ELSE ${scale(number, count, false)} END`,
  );
}

function rounding(name: 'ROUND' | 'TRUNCATE'): FunctionDefinition {
  const render: Render = ([value, places], context) => round(value!, places, name === 'TRUNCATE', context.dialect);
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
      // On SQLite 0.3 / 0.1 falls just short of 3.
      const isNoisy = dialect === 'sqlite' && sql.includes('/');
      const mode = name === 'ceil' ? 'ceiling' : name;
      const rounded = isNoisy ? `mysql_round_exact(${sql}, 0, '${mode}')` : `${name}(${sql})`;
      return result.kind === 'integer' ? `CAST(${rounded} AS bigint)` : rounded;
    }),
  };
}

const format: Render = ([value, places, locale], context) => {
  const { dialect } = context;
  const digits: Operand = dialect === 'postgres' ? { type: INTEGER, sql: int4(places!.sql, 0, MOST_PLACES) } : places!;
  const english = share([digits.sql], (count) => {
    const atLeastNone: Operand = { type: INTEGER, sql: dialect === 'sqlite' ? sqliteExtreme('max', count, 0) : count };
    const number = value!.type.kind === 'double' ? round(value!, atLeastNone, false, dialect) : value!.sql;
    if (dialect === 'sqlite') return `mysql_format(${number}, ${count})`;
    const text = `CAST(round(CAST(CAST(${number} AS text) AS numeric), ${count}) AS text)`;
    return `regexp_replace(${text}, ${escaped(GROUPED_DIGIT)}, ${escaped('\\1,')}, 'g')`;
  });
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
