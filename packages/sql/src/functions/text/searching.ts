import type { Folding } from '../../collation/collation.js';
import { collationOf } from '../../collation/collations.js';
import { postgresFold } from '../../collation/postgres-fold.js';
import { isAscii } from '../../collation/character-map.js';
import { share } from '../../fragments/share.js';
import type { FunctionTable, Operand, Render, RenderContext } from '../../types/function-definition.js';
import { DOUBLE, INTEGER, isNumeric, TEXT } from '../../types/value-type.js';
import { int4 } from '../bounds.js';
import { converted, ignoresCase, MANY, onBoth, shareOperands, textType } from '../render.js';
import { stringFunction } from './string-function.js';

/** A literal is folded here, so that the statement need not carry the table of weights for it. */
function folded(operand: Operand, args: readonly Operand[], folding: Folding, context: RenderContext): string {
  const collation = collationOf(textType(args));
  const isLiteral = operand.constant !== undefined && operand.type.kind === 'text';
  return isLiteral
    ? context.quote(collation.fold(operand.constant, folding))
    : postgresFold(collation, folding, operand.sql, context);
}

/** The first argument is 0 for an exact search, 1 for the usual collation, or else the collation's name. */
function withCollation(runtime: string): Render {
  return (args, context) => {
    const { name } = collationOf(textType(args));
    const collation = !ignoresCase(args) ? 0 : name ? context.quote(name) : 1;
    return `${runtime}(${collation}, ${args.map((arg) => arg.sql).join(', ')})`;
  };
}

const postgresLocate: Render = (args, context) => {
  const [needle, text, start] = args as [Operand, Operand, Operand?];
  const isPlain =
    needle.constant !== undefined && isAscii(needle.constant) && !collationOf(textType(args)).rules.singleByte;
  const [sought, searched] = [needle, text].map((operand) => {
    if (!ignoresCase(args)) return operand.sql;
    return isPlain ? `upper(${operand.sql} COLLATE "C")` : folded(operand, args, 'search', context);
  });
  if (!start) return `strpos(${searched}, ${sought})`;
  return share(context, [searched!, int4(start.sql, 0)], (whole, from) => {
    const found = `strpos(substr(${whole}, ${from}), ${sought})`;
    const isOutside = `${from} NOT BETWEEN 1 AND length(${whole}) + 1`;
    return share(
      context,
      [found],
      (at) => `CASE WHEN ${at} = 0 OR ${isOutside} THEN 0 * ${at} ELSE ${at} + ${from} - 1 END`,
    );
  });
};

const LOCATE = stringFunction({
  arity: [2, 3],
  takes: ['string', 'string', 'integer'],
  returns: INTEGER,
  sqlite: withCollation('mysql_locate'),
  postgres: postgresLocate,
});

/** FIELD compares all its arguments in one way: as strings, as exact numbers, or else as doubles. */
function comparable(args: readonly Operand[], context: RenderContext): readonly Operand[] {
  const known = args.filter((arg) => arg.type.kind !== 'null');
  if (!known.some((arg) => isNumeric(arg.type))) return args.map((arg) => converted(arg, textType(args), context));
  return known.every((arg) => isNumeric(arg.type)) ? args : args.map((arg) => converted(arg, DOUBLE, context));
}

export const searchingFunctions: FunctionTable = {
  LOCATE,
  INSTR: {
    ...LOCATE,
    arity: [2, 2],
    ...onBoth(([text, needle], context) => LOCATE[context.dialect]!([needle!, text!], context)),
  },
  STRCMP: {
    arity: [2, 2],
    returns: INTEGER,
    ...onBoth((args, context) =>
      shareOperands(
        context,
        args.map((arg) => converted(arg, textType(args), context)),
        (left, right) => {
          const [less, equal] = [context.compare('<', left, right), context.compare('=', left, right)];
          return `CASE WHEN ${less} THEN -1 WHEN ${equal} THEN 0 WHEN ${left.sql} IS NOT NULL AND ${right.sql} IS NOT NULL THEN 1 END`;
        },
      ),
    ),
  },
  FIND_IN_SET: stringFunction({
    arity: [2, 2],
    takes: ['string'],
    returns: INTEGER,
    sqlite: withCollation('mysql_find_in_set'),
    postgres(args, context) {
      // Digits need no case folding, so a list of ids is searched as it is.
      const isPlain = !ignoresCase(args) || /^[\d -]*$/.test(args[0]!.constant ?? 'unknown');
      return shareOperands(context, args, (...both) => {
        const [member, list] = both.map((arg) => (isPlain ? arg.sql : folded(arg, args, 'whole', context)));
        const position = `COALESCE(array_position(string_to_array(${list}, ','), CAST(${member} AS text)), 0)`;
        return `CASE WHEN num_nulls(${both[0]!.sql}, ${both[1]!.sql}) = 0 THEN ${position} END`;
      });
    },
  }),
  FIELD: {
    arity: [2, MANY],
    returns: INTEGER,
    ...onBoth((args, context) => {
      const [sought, ...members] = comparable(args, context);
      return shareOperands(context, [sought!], (value) => {
        const branches = members.map((member, at) => `WHEN ${context.compare('=', value, member)} THEN ${at + 1}`);
        return `CASE ${branches.join(' ')} ELSE 0 END`;
      });
    }),
  },
  ELT: {
    arity: [2, MANY],
    takes: ['integer', 'any'],
    returns: (args) => textType(args.slice(1)),
    ...onBoth(([index, ...members], context) => {
      const branches = members.map((member, at) => `WHEN ${at + 1} THEN ${context.convert(member, context.result)}`);
      return `CASE ${index!.sql} ${branches.join(' ')} END`;
    }),
  },
  MAKE_SET: {
    arity: [2, 64],
    takes: ['integer', 'text'],
    returns: TEXT,
    ...onBoth(([flags, ...members], context) =>
      share(context, [`CAST(${flags!.sql} AS bigint)`], (bits) => {
        const pieces = members.map(
          ({ sql }, at) => `COALESCE(CASE WHEN (${bits} >> ${at}) & 1 = 1 THEN ',' || ${sql} END, '')`,
        );
        return `CASE WHEN ${bits} IS NOT NULL THEN substr(${pieces.join(' || ')}, 2) END`;
      }),
    ),
  },
};
