import type { Note, Table, Trigger } from '@unstale/sql';
import type { CallRow, TriggerRow } from './catalogue.js';

const EVENT_BITS = { insert: 4, delete: 8, update: 16 };

/** Built-ins that are not marked immutable only because they depend on the session's settings. */
const SETTINGS_DEPENDENT =
  /^(concat|format$|to_(char|date|timestamp|number|json)|date|time|extract|array_to|row_to|json|textanycat|anytextcat|convert_|interval_in|length|numeric|text$|enum_)/;

/** These read the text 'now' or 'today' as the clock, or take today's offset from UTC. */
const READS_CLOCK = /^((date|time|timetz|timestamp|timestamptz)_in|timetz|jsonb?_(populate|to)_record\w*)$/;

/** `reads` holds `undefined` for a table outside the search path. What the view reads is then unknown. */
export function viewDependencies(
  reads: readonly (string | undefined)[],
  calls: readonly CallRow[],
  note: Note,
): Table['reach'] {
  if (calls.some(({ name, builtin }) => name !== null && !builtin) || !reads.every((name) => name !== undefined))
    return undefined;
  const dependsOnSettingsOnly = ({ name, volatility }: CallRow) =>
    volatility === 's' && SETTINGS_DEPENDENT.test(name!) && !READS_CLOCK.test(name!);
  const ours =
    note.repeatable === true &&
    !calls.some(({ name, volatility }) => volatility !== 's' || /^now$|_timestamp$/.test(name!));
  return { reads: reads.toSorted(), repeatable: ours || calls.every(dependsOnSettingsOnly) };
}

export function triggerOf({ name, type }: TriggerRow, writes: readonly string[] | undefined): Trigger {
  const events = (['insert', 'update', 'delete'] as const).filter((event) => type & EVENT_BITS[event]);
  return { name, events, ...(writes && { writes }) };
}
