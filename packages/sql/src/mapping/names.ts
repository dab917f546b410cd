import { checkFields, describeValue, isRecord, rules, UnstaleError } from '@unstale/core';
import type { Mapping } from '../compile/options.js';

const TABLE_FIELDS = { table: rules.text, columns: rules.object };

export interface Renaming {
  /** The name that queries use. */
  readonly logical: string;
  /** The name in the database. */
  readonly physical: string;
}

export interface TableRenaming extends Renaming {
  readonly columns: readonly Renaming[];
}

export function sameName(a: string | undefined, b: string | undefined): boolean {
  return a === b || a?.toLowerCase() === b?.toLowerCase();
}

export function physicalName(renamings: readonly Renaming[] | undefined, logical: string): string {
  return renamings?.find((renaming) => sameName(renaming.logical, logical))?.physical ?? logical;
}

export function logicalName(renamings: readonly Renaming[] | undefined, physical: string): string {
  return renamings?.find((renaming) => sameName(renaming.physical, physical))?.logical ?? physical;
}

export function renamingOf(tables: readonly TableRenaming[], logical: string): TableRenaming | undefined {
  return tables.find((table) => sameName(table.logical, logical));
}

/** Checks a mapping, which must be one to one so that rows can be named back, and lists what it renames. */
export function readMapping(mapping: Mapping | undefined): TableRenaming[] {
  if (mapping === undefined) return [];
  if (!isRecord(mapping)) throw badMapping(`"mapping" must be an object, got ${describeValue(mapping)}.`);
  const tables = Object.entries(mapping).map(([logical, entry]) => {
    const where = `the mapping of table "${logical}"`;
    if (isRecord(entry) && ('mapTableName' in entry || 'mapFieldNames' in entry)) {
      throw badMapping(`In ${where}, write "table" for mapTableName and "columns" for mapFieldNames.`);
    }
    checkFields(entry, TABLE_FIELDS, where);
    const columns = Object.entries(entry.columns ?? {}).map(([logical, physical]) => ({ logical, physical }));
    return { logical, physical: entry.table ?? logical, columns: oneToOne(columns, where) };
  });
  return oneToOne(tables, 'the mapping');
}

function oneToOne<Item extends Renaming>(renamings: Item[], where: string): Item[] {
  const logicals = new Map<string, string>();
  const physicals = new Map<string, string>();
  for (const { logical, physical } of renamings) {
    if (!rules.text.test(physical) || physical.includes('\0')) {
      throw badMapping(`"${logical}" in ${where} must map to a name, got ${describeValue(physical)}.`);
    }
    const twin = logicals.get(logical.toLowerCase());
    if (twin !== undefined) throw badMapping(`"${twin}" and "${logical}" in ${where} are one name. Keep one of them.`);
    const duplicate = physicals.get(physical.toLowerCase());
    if (duplicate !== undefined) {
      throw badMapping(
        `"${duplicate}" and "${logical}" in ${where} both map to "${physical}". Give each its own name.`,
      );
    }
    logicals.set(logical.toLowerCase(), logical);
    physicals.set(physical.toLowerCase(), logical);
  }
  return renamings;
}

function badMapping(message: string): UnstaleError {
  return new UnstaleError('INVALID_CONFIGURATION', message);
}
