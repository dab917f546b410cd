import { byEngine } from '../dialects/by-engine.js';
import { share } from '../fragments/share.js';
import { ADDRESS, BASE64, SOUNDS } from '../runtime/encodings.js';
import type {
  ArgumentKind,
  FunctionDefinition,
  FunctionTable,
  Render,
  RenderContext,
} from '../types/function-definition.js';
import { BINARY, decimal, INTEGER, isNumeric, TEXT, type ValueType } from '../types/value-type.js';
import { int8, within } from './bounds.js';
import { call, contextual, converted, MANY, onBoth, template } from './render.js';

function encoding(takes: ArgumentKind, returns: ValueType, runtime: string, postgres: Render): FunctionDefinition {
  return { arity: [1, 1], takes: [takes], returns, sqlite: call(runtime), postgres };
}

const evenHex = (digits: string) => `decode(repeat('0', length(${digits}) % 2) || ${digits}, 'hex')`;

/** A number is written in base 16, and anything else byte by byte. */
const hex: Render = ([value], context) => {
  const number = value!.type.kind === 'double' ? converted(value!, decimal(0), context) : value!;
  const operand = isNumeric(number.type) ? converted(number, INTEGER, context) : converted(number, BINARY, context);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_hex(${operand.sql})`,
    postgres: () => `upper(${isNumeric(number.type) ? `to_hex(${int8(operand)})` : `encode(${operand.sql}, 'hex')`})`,
  });
};

const bitCount: Render = ([value], context) => {
  const integer = converted(value!, INTEGER, context);
  return byEngine(context.dialect, {
    sqlite: () => `mysql_bit_count(${integer.sql})`,
    postgres: () => `bit_count(int8send(${int8(integer)}))`,
  });
};

const ASCII = encoding(
  'binary',
  INTEGER,
  'mysql_ascii',
  template((bytes) => `get_byte(${bytes} || decode('00', 'hex'), 0)`),
);

const ORD = encoding(
  'text',
  INTEGER,
  'mysql_ord',
  template(
    (text) =>
      `CAST(CAST('x' || lpad(encode(convert_to(left(${text}, 1), 'UTF8'), 'hex'), 16, '0') AS bit(64)) AS bigint)`,
  ),
);

const ord: Render = ([value], context) => {
  const [definition, type] = value!.type.kind === 'binary' ? [ASCII, BINARY] : [ORD, TEXT];
  return definition[context.dialect]!([converted(value!, type, context)], context);
};

function addressNumber(context: RenderContext, text: string): string {
  return share(context, [`CAST(regexp_match(${text}, '${ADDRESS}') AS bigint[])`], (array) => {
    const [first, second, third, last] = [1, 2, 3, 4].map((at) => `(${array})[${at}]`);
    const number = `((${first} * 256 + COALESCE(${second}, 0)) * 256 + COALESCE(${third}, 0)) * 256 + ${last}`;
    return `CASE WHEN GREATEST(${first}, ${second}, ${third}, ${last}) <= 255 THEN COALESCE(${number}, ${first}) END`;
  });
}

function soundex(context: RenderContext, text: string): string {
  const alphabet = 'ABCDEFGHIJKLMNOPQRSTUVWXYZ';
  return share(
    context,
    [`upper(regexp_replace(${text}, '[^A-Za-z\u00c0-\u{10ffff}]', '', 'g') COLLATE "C")`],
    (letters) => {
      const sounds = `translate(${letters}, '${alphabet}', '${SOUNDS}')`;
      const codes = `left(${sounds}, 1) || regexp_replace(substr(${sounds}, 2), '[^1-6]', '', 'g')`;
      const code = `substr(regexp_replace(${codes}, E'(.)\\\\1+', E'\\\\1', 'g'), 2)`;
      return `CASE WHEN ${letters} = '' THEN '' ELSE left(${letters}, 1) || rpad(${code}, GREATEST(length(${code}), 3), '0') END`;
    },
  );
}

export const encodingFunctions: FunctionTable = {
  HEX: { arity: [1, 1], returns: TEXT, ...onBoth(hex) },
  UNHEX: encoding(
    'text',
    BINARY,
    'mysql_unhex',
    contextual((context, text) => share(context, [`substring(${text} FROM '^[0-9A-Fa-f]*$')`], evenHex)),
  ),
  TO_BASE64: encoding(
    'binary',
    TEXT,
    'mysql_to_base64',
    template((bytes) => `rtrim(encode(${bytes}, 'base64'), chr(10))`),
  ),
  FROM_BASE64: encoding(
    'text',
    BINARY,
    'mysql_from_base64',
    template((text) => `decode(substring(regexp_replace(${text}, E'[ \\t-\\r]', '', 'g') FROM '${BASE64}'), 'base64')`),
  ),
  ASCII,
  ORD: { arity: [1, 1], returns: INTEGER, ...onBoth(ord) },
  CHAR: {
    arity: [1, MANY],
    takes: ['integer'],
    returns: BINARY,
    sqlite: call('mysql_char'),
    postgres: contextual((context, ...codes) =>
      codes
        .map((code) => `COALESCE(${share(context, [`to_hex(CAST(${code} AS bigint) & 4294967295)`], evenHex)}, '')`)
        .join(' || '),
    ),
  },
  BIT_COUNT: { arity: [1, 1], returns: INTEGER, ...onBoth(bitCount) },
  INET_ATON: encoding('text', INTEGER, 'mysql_inet_aton', contextual(addressNumber)),
  INET_NTOA: {
    arity: [1, 1],
    takes: ['integer'],
    returns: TEXT,
    ...onBoth(([value], context) =>
      share(context, [within(value!.sql, 0, 2 ** 32 - 1, context.dialect)], (number) =>
        [24, 16, 8, 0].map((bits) => `CAST((${number} >> ${bits}) & 255 AS TEXT)`).join(" || '.' || "),
      ),
    ),
  },
  SOUNDEX: encoding('text', TEXT, 'mysql_soundex', contextual(soundex)),
};
