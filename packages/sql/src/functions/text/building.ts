import { postgresLowerCase, postgresUpperCase } from '../../collation/postgres-fold.js';
import { share } from '../../fragments/share.js';
import type { HasUses } from '../../fragments/uses.js';
import { LARGEST_RESULT } from '../../runtime/strings.js';
import type { FunctionDefinition, FunctionTable, Render } from '../../types/function-definition.js';
import { TEXT } from '../../types/value-type.js';
import { int4, within } from '../bounds.js';
import { call, contextual, escaped, MANY, shared, template } from '../render.js';
import { stringFunction, unlessBinary } from './string-function.js';

const joined = template((...parts) => parts.join(' || '));

/** Not `concat_ws`, which older SQLite tools lack and which PostgreSQL does not allow in a generated column. */
const joinedWith = contextual((context, separator, ...parts) =>
  share(context, [separator], (between) => {
    const pieces = parts.map((part) => `COALESCE(${between} || ${part}, '')`);
    return `substr(${pieces.join(' || ')}, length(${between}) + 1)`;
  }),
);

function recased(runtime: string, postgres: (sql: string, source: HasUses) => string): FunctionDefinition {
  const unchanged: Render = template((bytes) => bytes);
  return stringFunction({
    arity: [1, 1],
    takes: ['string'],
    sqlite: unlessBinary(call(runtime), unchanged),
    postgres: unlessBinary(
      contextual((context, sql) => postgres(sql, context)),
      unchanged,
    ),
    takesBytea: true,
  });
}

function padded(side: 'lpad' | 'rpad'): FunctionDefinition {
  return stringFunction({
    arity: [2, 3],
    takes: ['string', 'integer', 'string'],
    sqlite: call(`mysql_${side}`),
    postgres: shared((text, length, padding = "' '") => {
      const size = `CAST(${within(length, 0, LARGEST_RESULT / 4, 'postgres')} AS integer)`;
      const isPossible = `${padding} <> '' OR ${length} <= length(${text})`;
      return `CASE WHEN ${isPossible} THEN ${side}(${text}, ${size}, ${padding}) END`;
    }),
  });
}

const repeated = (text: string, count: string) =>
  `repeat(${text}, CASE WHEN octet_length(${text}) * CAST(${count} AS numeric) <= ${LARGEST_RESULT} THEN ${int4(count)} END)`;

const UPPER = recased('mysql_upper', postgresUpperCase);
const LOWER = recased('mysql_lower', postgresLowerCase);

export const buildingFunctions: FunctionTable = {
  CONCAT: stringFunction({
    arity: [1, MANY],
    takes: ['string'],
    sqlite: unlessBinary(joined, call('mysql_concat')),
    postgres: joined,
    takesBytea: true,
  }),
  CONCAT_WS: stringFunction({
    arity: [2, MANY],
    takes: ['string'],
    sqlite: unlessBinary(joinedWith, call('mysql_concat_ws')),
    postgres: joinedWith,
    takesBytea: true,
  }),
  UPPER,
  UCASE: UPPER,
  LOWER,
  LCASE: LOWER,
  LPAD: padded('lpad'),
  RPAD: padded('rpad'),
  REPEAT: stringFunction({
    arity: [2, 2],
    takes: ['string', 'integer'],
    sqlite: call('mysql_repeat'),
    postgres: shared(repeated),
  }),
  SPACE: {
    arity: [1, 1],
    takes: ['integer'],
    returns: TEXT,
    sqlite: template((count) => `mysql_repeat(' ', ${count})`),
    postgres: shared((count) => repeated("' '", count)),
  },
  REVERSE: stringFunction({
    arity: [1, 1],
    takes: ['string'],
    sqlite: call('mysql_reverse'),
    postgres: call('reverse'),
  }),
  REPLACE: stringFunction({
    arity: [3, 3],
    takes: ['string'],
    sqlite: call('mysql_replace'),
    postgres: call('replace'),
  }),
  INSERT: stringFunction({
    arity: [4, 4],
    takes: ['string', 'integer', 'integer', 'string'],
    sqlite: call('mysql_insert'),
    postgres: shared(
      (text, start, length, piece) =>
        `CASE WHEN ${start} BETWEEN 1 AND length(${text}) THEN overlay(${text} PLACING ${piece} FROM ${int4(start, 1)} ` +
        `FOR CASE WHEN ${length} < 0 THEN length(${text}) ELSE ${int4(length)} END) ` +
        `WHEN num_nulls(${start}, ${length}, ${piece}) = 0 THEN ${text} END`,
    ),
    takesBytea: true,
  }),
  QUOTE: {
    arity: [1, 1],
    takes: ['text'],
    returns: TEXT,
    sqlite: call('mysql_quote'),
    postgres: template((text) => {
      const safe = `regexp_replace(${text}, ${escaped(String.raw`['\\]`)}, ${escaped(String.raw`\\\&`)}, 'g')`;
      return `COALESCE('''' || replace(${safe}, chr(26), ${escaped('\\Z')}) || '''', 'NULL')`;
    }),
  },
};
