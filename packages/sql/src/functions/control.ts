import type {
  FunctionDefinition,
  FunctionTable,
  Operand,
  Render,
  RenderContext,
} from '../types/function-definition.js';
import { commonType, DOUBLE, INTEGER, isNumeric, isTemporal, type ValueType } from '../types/value-type.js';
import { sqliteExtreme } from './bounds.js';
import { converted, MANY, onBoth, shareOperands } from './render.js';

const coalesce: Render = (args, context) => {
  const values = args.map((arg) => context.convert(arg, context.result));
  return values.length === 1 ? values[0]! : `COALESCE(${values.join(', ')})`;
};

const IFNULL: FunctionDefinition = {
  arity: [2, 2],
  returns: (args) => commonType(args.map((arg) => arg.type)),
  ...onBoth(coalesce),
};

function choice(test: Render): FunctionDefinition {
  return {
    arity: [3, 3],
    returns: (args) => commonType(args.slice(1).map((arg) => arg.type)),
    ...onBoth((args, context) => {
      const [yes, no] = args.slice(1).map((arg) => context.convert(arg, context.result));
      return `CASE WHEN ${test(args, context)} THEN ${yes} ELSE ${no} END`;
    }),
  };
}

/** The type of GREATEST and LEAST. Unlike in CASE, a date wins over text and numbers, and a number wins over text. */
function extremeType(types: readonly ValueType[]): ValueType {
  if (types.some(isTemporal)) return commonType(types.filter(isTemporal));
  const type = commonType(types);
  return types.some(isNumeric) && types.some(({ kind }) => ['text', 'binary', 'null'].includes(kind)) ? DOUBLE : type;
}

function extreme(operator: '>=' | '<=', native: { sqlite: 'min' | 'max'; postgres: string }): FunctionDefinition {
  const asResults = (args: readonly Operand[], context: RenderContext) =>
    args.map((arg): Operand => ({ type: context.result, sql: context.convert(arg, context.result) }));
  const ifAnyNull = (all: readonly Operand[]) =>
    `CASE WHEN ${all.map((value) => `${value.sql} IS NULL`).join(' OR ')} THEN NULL`;
  // For values that the engine's own function would put in another order than MySQL's.
  const byComparing: Render = (args, context) =>
    shareOperands(context, asResults(args, context), (...all) => {
      const branches = all.slice(0, -1).map((value, at) => {
        const wins = all.slice(at + 1).map((other) => context.compare(operator, value, other));
        return `WHEN ${wins.join(' AND ')} THEN ${value.sql}`;
      });
      return `${ifAnyNull(all)} ${branches.join(' ')} ELSE ${all.at(-1)!.sql} END`;
    });
  return {
    arity: [2, MANY],
    returns: (args) => extremeType(args.map((arg) => arg.type)),
    sqlite(args, context) {
      if (context.result.kind === 'text' || context.result.kind === 'time') return byComparing(args, context);
      return sqliteExtreme(native.sqlite, ...asResults(args, context).map((value) => value.sql));
    },
    postgres(args, context) {
      if (context.result.kind === 'text') return byComparing(args, context);
      return shareOperands(
        context,
        asResults(args, context),
        (...all) => `${ifAnyNull(all)} ELSE ${native.postgres}(${all.map((value) => value.sql).join(', ')}) END`,
      );
    },
  };
}

export const controlFunctions: FunctionTable = {
  IF: choice(([test], context) => context.condition(test!)),
  NVL2: choice(([value]) => `${value!.sql} IS NOT NULL`),
  IFNULL,
  NVL: IFNULL,
  COALESCE: { ...IFNULL, arity: [1, MANY] },
  NULLIF: {
    arity: [2, 2],
    returns: ([value]) => commonType([value!.type]),
    ...onBoth(([value, other], context) => {
      if (value!.type.kind === 'integer' && other!.type.kind === 'integer') {
        return `NULLIF(${value!.sql}, ${other!.sql})`;
      }
      return shareOperands(
        context,
        [value!],
        (same) => `CASE WHEN ${context.compare('=', same, other!)} THEN NULL ELSE ${same.sql} END`,
      );
    }),
  },
  GREATEST: extreme('>=', { sqlite: 'max', postgres: 'GREATEST' }),
  LEAST: extreme('<=', { sqlite: 'min', postgres: 'LEAST' }),
  INTERVAL: {
    arity: [2, MANY],
    returns: INTEGER,
    ...onBoth((args, context) => {
      const [value, ...bounds] = args.map((arg) => (isNumeric(arg.type) ? arg : converted(arg, DOUBLE, context)));
      return shareOperands(context, [value!], (number) => {
        const branches = bounds.map((bound, at) => `WHEN ${context.compare('<', number, bound)} THEN ${at}`);
        return `CASE WHEN ${number.sql} IS NULL THEN -1 ${branches.join(' ')} ELSE ${bounds.length} END`;
      });
    }),
  },
};
