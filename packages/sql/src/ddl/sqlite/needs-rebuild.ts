import type { PlannedColumn } from '../plan/column-changes.js';
import { constantDefault } from '../plan/defaults.js';
import { hasName } from '../plan/names.js';
import type { TableChange } from '../plan/table-change.js';

/** Whether the change is more than SQLite's own ALTER TABLE, CREATE INDEX and DROP INDEX can do. */
export function needsRebuild(change: TableChange): boolean {
  const { table, columns, keys, options } = change;
  const lists = [change.addedChecks, change.droppedChecks, change.addedForeignKeys, change.droppedForeignKeys];
  return (
    lists.some((list) => list.length > 0) ||
    columns.moved ||
    (change.known && columns.dropped.length > 0 && !dropsInPlace(change)) ||
    !columns.all.every(isLeftOrAppended) ||
    keys.added.some(({ kind }) => kind === 'primary') ||
    keys.dropped.some((key) => key.kind === 'primary' || key.storedAs?.some(({ constraint }) => constraint)) ||
    (change.known && (change.collation !== table.collation || (options.comment ?? table.comment) !== table.comment))
  );
}

/** SQLite's own DROP COLUMN refuses a column that a check names, and a table's last one. */
function dropsInPlace({ table, columns }: TableChange): boolean {
  const checked = table.checks?.some((check) => columns.dropped.some(({ name }) => hasName(check.columns, name)));
  return !checked && columns.dropped.length < table.columns.length;
}

function isLeftOrAppended({ existing, definition, newDefault, newCollation }: PlannedColumn): boolean {
  if (!definition) return !newDefault && !newCollation;
  if (existing || definition.autoIncrement || definition.generated?.stored) return false;
  const constant = constantDefault(definition);
  return constant === undefined ? !definition.default && definition.nullable !== false : !constant?.includes('\0');
}
