import { invalid } from '../../errors.js';
import { physicalName, sameName } from '../../mapping/names.js';
import type { Table } from '../../schema/schema.js';
import type { AlterAction } from '../../syntax/ddl.js';
import { ColumnChanges } from './column-changes.js';
import { byName, freeName, hasName } from './names.js';

type Rename = readonly [from: string, to: string];

/**
 * Separates the column renames from an ALTER TABLE, so that the engine runs them first and updates every index, view
 * and trigger itself. Returns them in an order without name clashes, and the other actions under the new names.
 */
export function extractRenames(table: Table, known: boolean, actions: readonly AlterAction[]) {
  const columns = new ColumnChanges(table, known, undefined);
  const wanted = actions.flatMap((action) => {
    if (action.action !== 'renameColumn' && action.action !== 'changeColumn') return [];
    const physical = action.action === 'renameColumn' ? action.to : action.column.name;
    if (action.name === physical || (action.optional && known && !byName(table.columns, action.name))) return [];
    return [{ logical: columns.get(action.name).name, physical }];
  });
  const names = columns.all.map(({ name }) => name);
  const spare = (name: string) => freeName(`${name}$`, names);
  for (const { physical } of [...wanted]) {
    if (wanted.filter((other) => sameName(other.physical, physical)).length > 1) throw taken(table, physical);
    if (!hasName(names, physical) || wanted.some(({ logical }) => sameName(logical, physical))) continue;
    if (!actions.some((action) => action.action === 'dropColumn' && sameName(action.name, physical)))
      throw taken(table, physical);
    wanted.push({ logical: columns.get(physical).name, physical: spare(physical) });
  }
  const direct = wanted.map(({ logical, physical }): Rename => [logical, physical]);
  const detour = (name: string) => `${spare(name)}$`;
  const renames = wanted.some(({ physical }) => hasName(names, physical))
    ? [
        ...direct.map(([from]): Rename => [from, detour(from)]),
        ...direct.map(([from, to]): Rename => [detour(from), to]),
      ]
    : direct;
  const rest = actions.flatMap((action): AlterAction[] => {
    if (action.action === 'renameColumn') return [];
    const byOldName =
      action.action === 'changeColumn' || action.action === 'dropColumn' || action.action === 'setDefault';
    return [byOldName ? { ...action, name: physicalName(wanted, action.name) } : action];
  });
  return { renames, rest };
}

function taken(table: Table, name: string) {
  return invalid(`"${table.name}" already has a column "${name}". Choose another name.`);
}
