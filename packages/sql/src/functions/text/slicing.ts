import { share } from '../../fragments/share.js';
import type { FunctionDefinition, FunctionTable, Operand, Render } from '../../types/function-definition.js';
import { INTEGER } from '../../types/value-type.js';
import { int4, LONGEST_STRING } from '../bounds.js';
import { call, contextual, escaped, onBoth, shared, template, textType, wholeConstant } from '../render.js';
import { stringFunction, unlessBinary } from './string-function.js';

/** The engines' own `substr` agrees with MySQL's for positive numbers only. */
function isPlainCount(operand: Operand): boolean {
  const count = wholeConstant(operand) ?? 0;
  return count > 0 && count < LONGEST_STRING;
}

function nativeIfPlain(native: Render, runtime: string): Render {
  return unlessBinary(
    (args, context) => (args.slice(1).every(isPlainCount) ? native : call(runtime))(args, context),
    call(runtime),
  );
}

const SUBSTRING = stringFunction({
  arity: [2, 3],
  takes: ['string', 'integer'],
  sqlite: nativeIfPlain(call('substr'), 'mysql_substring'),
  postgres([text, start, length], context) {
    const limit = length ? `, ${int4(length.sql, 0)}` : '';
    if (isPlainCount(start!)) return `substr(${text!.sql}, ${int4(start!.sql)}${limit})`;
    return share(context, [text!.sql, int4(start!.sql)], (whole, at) => {
      const fromEnd = `length(${whole}) + 1 + CASE WHEN ${at} < -length(${whole}) THEN 0 ELSE ${at} END`;
      return `substr(${whole}, CASE WHEN ${at} > 0 THEN ${at} ELSE ${fromEnd} END${limit})`;
    });
  },
  takesBytea: true,
});

type Side = 'LEADING' | 'TRAILING' | 'BOTH';

const NATIVE_TRIMS = { LEADING: 'ltrim', TRAILING: 'rtrim', BOTH: 'trim' };

/**
 * The engines' trim removes any of a set of characters, and MySQL's removes repeats of a string. They agree for one
 * character.
 */
function trimming(side: Side): FunctionDefinition {
  const isSingle = (piece?: Operand) => !piece || piece.constant?.length === 1;
  const native = call(NATIVE_TRIMS[side]);
  const runtime = template((text, piece = "' '") => `mysql_trim('${side}', ${text}, ${piece})`);
  const byPattern = contextual((context, text, piece) =>
    share(
      context,
      [`regexp_replace(${piece}, '[^0-9A-Za-z\u0080-\u{10ffff}]', ${escaped(String.raw`\\\&`)}, 'g')`],
      (literal) => {
        const rest = side === 'TRAILING' ? text : `regexp_replace(${text}, '^(?:' || ${literal} || ')+', '')`;
        return side === 'LEADING' ? rest : `regexp_replace(${rest}, '(?:' || ${literal} || ')+$', '')`;
      },
    ),
  );
  return stringFunction({
    arity: [1, 1],
    takes: ['string'],
    sqlite: unlessBinary((args, context) => (isSingle(args[1]) ? native : runtime)(args, context), runtime),
    postgres: (args, context) => (isSingle(args[1]) ? native : byPattern)(args, context),
  });
}

const TRIMS = { LEADING: trimming('LEADING'), TRAILING: trimming('TRAILING'), BOTH: trimming('BOTH') };

const trim: Render = (args, context) => {
  const [side, piece, text] = args;
  const definition = TRIMS[(side!.keyword ?? 'BOTH') as Side];
  return definition[context.dialect]!(text ? [text, piece!] : args, context);
};

function measure(sqlite: (sql: string) => string, postgres: string): FunctionDefinition {
  return stringFunction({
    arity: [1, 1],
    takes: ['string'],
    returns: INTEGER,
    sqlite: template(sqlite),
    postgres(args, context) {
      const isBytesOfText = postgres !== 'length' && args[0]!.type.kind === 'text';
      // The character that stands in for a NUL has three bytes.
      const measured = isBytesOfText
        ? `replace(${args[0]!.sql} COLLATE "C", ${context.quote('\0')}, ' ')`
        : args[0]!.sql;
      return `${postgres}(${measured})`;
    },
    takesBytea: true,
  });
}

const LENGTH = measure((text) => `length(CAST(${text} AS BLOB))`, 'octet_length');
const CHAR_LENGTH = measure((text) => `length(${text})`, 'length');

export const slicingFunctions: FunctionTable = {
  LENGTH,
  LENGTHB: LENGTH,
  OCTET_LENGTH: LENGTH,
  BIT_LENGTH: measure((text) => `8 * length(CAST(${text} AS BLOB))`, 'bit_length'),
  CHAR_LENGTH,
  CHARACTER_LENGTH: CHAR_LENGTH,
  SUBSTRING,
  SUBSTR: SUBSTRING,
  MID: SUBSTRING,
  LEFT: stringFunction({
    arity: [2, 2],
    takes: ['string', 'integer'],
    sqlite: nativeIfPlain(
      template((text, count) => `substr(${text}, 1, ${count})`),
      'mysql_left',
    ),
    postgres: template((text, count) => `substr(${text}, 1, ${int4(count, 0)})`),
    takesBytea: true,
  }),
  RIGHT: stringFunction({
    arity: [2, 2],
    takes: ['string', 'integer'],
    sqlite: nativeIfPlain(
      template((text, count) => `substr(${text}, -${count})`),
      'mysql_right',
    ),
    postgres: unlessBinary(
      template((text, count) => `right(${text}, ${int4(count, 0)})`),
      shared((bytes, count) => `substr(${bytes}, length(${bytes}) + 1 - ${int4(count, 0)})`),
    ),
    takesBytea: true,
  }),
  SUBSTRING_INDEX: stringFunction({
    arity: [3, 3],
    takes: ['string', 'string', 'integer'],
    sqlite: call('mysql_substring_index'),
    postgres: contextual((context, whole, separator, number) =>
      share(context, [whole, separator, int4(number)], (text, delimiter, count) => {
        const parts = `string_to_array(${text}, ${delimiter})`;
        return (
          `CASE WHEN num_nulls(${text}, ${delimiter}, ${count}) > 0 THEN NULL WHEN ${delimiter} = '' THEN '' ` +
          `WHEN ${count} >= 0 THEN array_to_string((${parts})[:${count}], ${delimiter}) ` +
          `ELSE array_to_string((${parts})[cardinality(${parts}) + ${count} + 1:], ${delimiter}) END`
        );
      }),
    ),
  }),
  TRIM: { arity: [1, 3], returns: textType, ...onBoth(trim) },
  LTRIM: TRIMS.LEADING,
  RTRIM: TRIMS.TRAILING,
};
