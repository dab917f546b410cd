import { wordsOf, type Trigger } from '@unstale/sql';

/** The engines whose rows are those of other tables, here or on another server. */
export const PROXY_ENGINES = /^(mrg_myisam|federated|connect|spider|sphinx|oqgraph)$/i;

const WRITES = new Set(['INSERT', 'REPLACE', 'UPDATE', 'DELETE']);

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
