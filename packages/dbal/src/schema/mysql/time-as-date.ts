import { type CompiledStatement, findTable, type Schema } from '@unstale/sql';

const MAKES_A_TIME = /\b(time|maketime|sec_to_time|timediff|addtime|subtime|str_to_date)\b/i;

/**
 * A TIME that stands where a date is wanted means that time today. MySQL gets its statements without any look at
 * their types, so one that holds a TIME is `translated` for an engine that needs them, just to find out.
 */
export function mayTakeTimeAsDate(
  sql: string,
  reads: readonly string[],
  schema: Schema | undefined,
  translated: () => CompiledStatement,
): boolean {
  const text = sql.toLowerCase();
  const columns = reads.flatMap((name) => findTable(schema, name)?.columns ?? []);
  const namesOne = columns.some(({ name, type }) => type.kind === 'time' && text.includes(name.toLowerCase()));
  if (!namesOne && !MAKES_A_TIME.test(sql)) return false;
  try {
    return !translated().repeatable;
  } catch {
    return true;
  }
}
