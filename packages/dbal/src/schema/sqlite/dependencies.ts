import { tokenize, withoutComments, type Note, type Table, type Trigger } from '@unstale/sql';
import { calledNames, impliedTrigger, writtenTables } from '../trigger-writes.js';

const CLOCK = /^(current_(date|time|timestamp)|'now'|'localtime')$/i;
const DATE_FUNCTION = /^(date|time|datetime|julianday|unixepoch|strftime)$/i;

/** Functions that may give another result for the same arguments. The flag is SQLITE_DETERMINISTIC. */
export const VOLATILE_FUNCTIONS =
  "SELECT DISTINCT name FROM pragma_function_list WHERE type = 's' AND flags & 2048 = 0";

/** Every word of the view that is a table's name counts as read. That may list too many tables, but never too few. */
export function viewDependencies(
  name: string,
  sql: string,
  note: Note,
  tables: ReadonlyMap<string, string>,
  volatile: ReadonlySet<string>,
): Table['reach'] {
  const all = withoutComments(tokenize(sql));
  const tokens = all.slice(all.findIndex(({ key, depth }) => key === 'AS' && depth === 0));
  const reads = new Set(tokens.flatMap((token) => tables.get(token.name.toLowerCase()) ?? []));
  reads.delete(name);
  const readsClock = tokens.some(({ text }, at) => {
    // A date function without a date argument reads the clock.
    const closer = tokens[at + (text.toLowerCase() === 'strftime' ? 3 : 2)];
    return CLOCK.test(text) || (DATE_FUNCTION.test(text) && tokens[at + 1]?.key === '(' && closer?.key === ')');
  });
  const readsEngine = tokens.some(({ name }) => /^(sqlite|pragma)_/i.test(name));
  const repeatable = note.columns
    ? note.repeatable === true
    : !readsClock && !readsEngine && !calledNames(tokens).some((name) => volatile.has(name));
  return { reads: [...reads], repeatable };
}

export function readTrigger(name: string, sql: string): Trigger {
  const tokens = withoutComments(tokenize(sql));
  const event = tokens.findIndex(({ key }) => key === 'INSERT' || key === 'UPDATE' || key === 'DELETE');
  return {
    name,
    events: [tokens[event]!.key.toLowerCase() as 'insert'],
    writes: writtenTables(tokens.slice(event + 1)),
  };
}

/** Under ON CONFLICT REPLACE, an insert or an update may delete rows, and so sets off the actions of foreign keys. */
export function replacingTriggers(name: string, sql: string): Trigger[] {
  return /\bconflict\b/i.test(sql) && /\breplace\b/i.test(sql) ? [impliedTrigger([name])] : [];
}
