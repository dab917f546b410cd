import type { DialectName } from '@unstale/sql';
import { TRAITS } from '../engine-traits.js';

const READS = /^[\s(]*(select|with|values|table|show|describe|explain)\b|^\s*pragma\s+\w+\s*(;\s*)?$/i;
const WRITES = /\b(insert|update|delete|merge|into|analyze)\b|;\s*\S/i;
const DATA_WRITE = /^\s*(insert|update|delete|replace|merge|with|select)\b/i;
const PLAIN_WRITE = /^\s*(insert|update|delete|replace)\b[^;]*(;\s*)?$/i;
const DDL_WORD = /\b(create|alter|drop|truncate|rename)\b/i;
const LEADING_COMMENTS = /^(?:\s*(?:\/\*M?!\d*|\/\*[^]*?\*\/|(?:--|#).*))+/;
const DDL_START = /^\s*(create|alter|drop|truncate|rename)\b(?!\s+temporary\b)/i;

/** Strings and comments. MySQL runs the text inside a versioned comment, so only its delimiters are removed. */
const NOT_CODE = {
  mysql: /'[^']*'?|"[^"]*"?|\/\*M?!\d*|\/\*[^]*?(?:\*\/|$)|\*\/|(?:--\s|#).*/g,
  other: /'[^']*'?|(\$\w*\$)[^]*?(?:\1|$)|\/\*[^]*?(?:\*\/|$)|--.*/g,
};

const VOLATILE =
  /\b(now|rand|random\w*|\w*uuid\w*|nextval|currval|(current|utc)_\w+|cur(date|time)|sysdate|localtime\w*|\w+_timestamp|last_insert_\w+|timeofday|today|tomorrow|yesterday)\b|\bfor\s+(update|share|no|key)\b|\block\s+in\b|@\w|\b(date|time|datetime|julianday|unixepoch)\s*\(\s*\)/i;

/** Keywords and functions that may stand before a parenthesis and never write. */
const HARMLESS = new Set(
  `all and any array as avg between by case cast coalesce concat count distinct else exists filter from having in
  join length lower max min not nullif on or over round select sum then union upper using values when where`.split(
    /\s+/,
  ),
);

export interface NativeEffects {
  /** What it may write: the declared tables, or everything. */
  readonly writes: readonly string[] | 'all';
  /** False for what is plainly a write, or was declared as one. */
  readonly mayBeQuery: boolean;
  readonly mayChangeSchema: boolean;
  readonly repeatable: boolean;
}

/** Native SQL is not parsed, so this judges it by its keywords. Whatever might write counts as writing every table. */
export function effectsOf(
  sql: string,
  reads: readonly string[] | undefined,
  writes: readonly string[] | undefined,
): NativeEffects {
  const isQuery = READS.test(sql) && !WRITES.test(sql);
  const onlyReads = isQuery && (reads !== undefined || callsNothing(sql));
  const unknown = writes === undefined && !onlyReads;
  return {
    writes: unknown ? 'all' : (writes ?? []),
    mayBeQuery: reads !== undefined || isQuery || !(writes?.length || PLAIN_WRITE.test(sql)),
    mayChangeSchema: isDdl(sql) || (unknown && (!isOneDataStatement(sql) || DDL_WORD.test(sql))),
    repeatable: !isDdl(sql) && !unknown && !writes?.length && !VOLATILE.test(sql),
  };
}

export function isDdl(sql: string): boolean {
  return DDL_START.test(sql.replace(LEADING_COMMENTS, ''));
}

export function isOneDataStatement(sql: string): boolean {
  return DATA_WRITE.test(sql) && !/;\s*\S/.test(sql);
}

/** Each statement in lower case, without strings and comments, and with single spaces. */
export function statementsIn(sql: string, dialect: DialectName): string[] {
  const { speaksMysql } = TRAITS[dialect];
  const code = speaksMysql
    ? sql.replace(/\\[\\'"]/g, '').replace(NOT_CODE.mysql, ' ')
    : sql.replace(NOT_CODE.other, ' ');
  const statements = code.toLowerCase().replace(/\s+/g, ' ').split(';');
  // The semicolons of a stored program's body end no statement.
  const program = statements.findIndex((statement) => speaksMysql && /\bbegin\b|^ ?(create|alter) /.test(statement));
  return statements.slice(0, program < 0 ? undefined : program + 1).map((statement) => statement.trim());
}

function callsNothing(sql: string): boolean {
  if (/--|\/\*|#/.test(sql)) return false;
  const pieces = sql.split('(').slice(0, -1);
  return pieces.every((piece) => {
    const word = piece
      .trimEnd()
      .split(/[\s,=<>+*/|)-]/)
      .at(-1)!;
    return word === '' || HARMLESS.has(word.toLowerCase());
  });
}
