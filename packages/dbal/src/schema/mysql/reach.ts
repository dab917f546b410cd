import { compile, parse, survey, wordsOf, type Schema, type Table, type Trigger } from '@unstale/sql';
import { mayTakeTimeAsDate } from './time-as-date.js';

/** The engines whose rows are those of other tables, here or on another server. */
export const BORROWING_ENGINES = /^(mrg_myisam|federated|connect|spider|sphinx|oqgraph)$/i;

const WRITES = new Set(['INSERT', 'REPLACE', 'UPDATE', 'DELETE']);

/** Unknown when the user may not see the definition, or it reaches into another database or a stored function. */
export function viewReach(definition: string | null, database: string): Table['reach'] {
  try {
    const query = parse(definition ?? '');
    if (query.kind !== 'select' && query.kind !== 'compound') return undefined;
    const { tables, opaque, volatile, locking } = survey(query);
    if (opaque || tables.some((table) => (table.database ?? database) !== database)) return undefined;
    return { reads: [...new Set(tables.map(({ name }) => name))], repeatable: !volatile && !locking };
  } catch {
    return undefined;
  }
}

/** One statement may write several tables, so every table that a writing trigger names counts as written. */
export function triggerWrites(
  body: string | null,
  tables: ReadonlyMap<string, string>,
  routines: ReadonlySet<string>,
): Pick<Trigger, 'writes'> {
  const words = body ? wordsOf(body) : undefined;
  if (!words || words.some(({ key, name }) => key === 'CALL' || routines.has(name.toLowerCase()))) return {};
  const writes = words.some(({ key }) => WRITES.has(key));
  return { writes: writes ? [...new Set(words.flatMap(({ name }) => tables.get(name.toLowerCase()) ?? []))] : [] };
}

/** A view is not repeatable either if it takes a TIME as a date, which only its columns' types can show. */
export function withClockReads(view: Table, definition: string, database: string, schema: Schema): Table {
  if (!view.reach?.repeatable) return view;
  const sql = definition.replaceAll(`\`${database.replaceAll('`', '``')}\`.`, '');
  const repeatable = !mayTakeTimeAsDate(sql, view.reach.reads, schema, () =>
    compile(sql, { dialect: 'sqlite', schema }),
  );
  return { ...view, reach: { ...view.reach, repeatable } };
}
