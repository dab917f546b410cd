import { tokenize, withoutComments, type Note, type Table, type Trigger } from '@unstale/sql';
import { calledNames, writtenTables } from '../trigger-writes.js';
import type { CallRow, TriggerRow } from './catalogue.js';

const EVENT_BITS = { insert: 4, delete: 8, update: 16 };

/** Built-ins that are not marked immutable only because they depend on the session's settings. */
const SETTINGS_DEPENDENT =
  /^(concat|format$|to_(char|date|timestamp|number|json)|date|time|extract|array_to|row_to|json|textanycat|anytextcat|convert_|length|numeric|text$|enum_)/;

/** Trigger functions that ship with PostgreSQL and only change the row at hand. */
const ROW_ONLY = /^(tsvector_update_trigger|suppress_redundant_updates_trigger|moddatetime)/;

/** Statements whose targets cannot be read from the text. */
const OPAQUE = new Set(['EXECUTE', 'CALL', 'TRUNCATE', 'REFRESH', 'CREATE', 'ALTER', 'DROP', 'COPY']);

/** `reads` holds `undefined` for a table outside the search path. What the view reads is then unknown. */
export function viewDependencies(
  reads: readonly (string | undefined)[],
  calls: readonly CallRow[],
  note: Note,
): Table['reach'] {
  if (calls.some(({ name, builtin }) => name !== null && !builtin) || !reads.every((name) => name !== undefined))
    return undefined;
  const dependsOnSettingsOnly = ({ name, volatility }: CallRow) => volatility === 's' && SETTINGS_DEPENDENT.test(name!);
  const ours =
    note.repeatable === true &&
    !calls.some(({ name, volatility }) => volatility !== 's' || /^now$|_timestamp$/.test(name!));
  return { reads: reads.toSorted(), repeatable: ours || calls.every(dependsOnSettingsOnly) };
}

export function readTrigger(
  { name, type, language, source }: TriggerRow,
  writingFunctions: ReadonlySet<string>,
  isOnPath: (namespace: string, table: string) => boolean,
): Trigger {
  const events = (['insert', 'update', 'delete'] as const).filter((event) => type & EVENT_BITS[event]);
  if (language !== 'plpgsql') return ROW_ONLY.test(source) ? { name, events, writes: [] } : { name, events };
  // The tokenizer is SQLite's, which would read an array's brackets as a quoted name and hide what is inside them.
  const all = tokenize(source.replace(/[[\]]/g, ' '));
  const tokens = withoutComments(all);
  // Dollar quotes, backslash escapes and nested comments could hide where a string ends.
  const nests = all.some(({ comment, text }) => comment && text.includes('/*', 2));
  const unreadable = nests || /\$\w*\$|\\'/.test(source) || tokens.some(({ key }) => OPAQUE.has(key));
  if (unreadable || calledNames(tokens).some((called) => writingFunctions.has(called))) return { name, events };
  return { name, events, writes: writtenTables(tokens, isOnPath) };
}
