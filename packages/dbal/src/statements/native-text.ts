const READS = /^[\s(]*(select|with|values|table|show|describe|explain)\b|^\s*pragma\s+\w+\s*(;\s*)?$/i;
const WRITES = /\b(insert|update|delete|merge|into|analyze)\b|;\s*\S/i;
const DATA_WRITE = /^\s*(insert|update|delete|replace|merge|with|select)\b/i;
const DDL_WORD = /\b(create|alter|drop|truncate|rename)\b/i;
const DDL_START = /^\s*(create|alter|drop|truncate|rename)\b(?!\s+temporary\b)/i;

const VOLATILE =
  /\b(now|rand|random\w*|\w*uuid\w*|nextval|currval|(current|utc)_\w+|cur(date|time)|sysdate|localtime\w*|\w+_timestamp|last_insert_\w+)\b|\bfor\s+(update|share|no|key)\b|\block\s+in\b|@\w/i;

/** Words before a parenthesis that are no call of a function which might write. */
const HARMLESS = new Set(
  `all and any array as avg between by case cast coalesce concat count distinct else exists filter from having in
  join length lower max min not nullif on or over round select sum then union upper using values when where`.split(
    /\s+/,
  ),
);

export interface NativeEffects {
  /** What it may write: the declared tables, or everything. */
  readonly writes: readonly string[] | 'all';
  readonly mayChangeSchema: boolean;
  readonly repeatable: boolean;
}

/** The engine's own SQL is not parsed, so this goes by its words, and every doubt costs an invalidation. */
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
    mayChangeSchema: isDdl(sql) || (unknown && (!DATA_WRITE.test(sql) || DDL_WORD.test(sql))),
    repeatable: !isDdl(sql) && !unknown && !writes?.length && !VOLATILE.test(sql),
  };
}

export function isDdl(sql: string): boolean {
  return DDL_START.test(sql);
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
