import { parse, survey, wordsOf, type Table, type Trigger } from '@unstale/sql';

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
