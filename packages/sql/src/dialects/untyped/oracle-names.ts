import { UnstaleError } from '@unstale/core';
import type { Mapping } from '../../compile/options.js';
import { shortened } from '../../ddl/plan/names.js';
import { readMapping, sameName } from '../../mapping/names.js';
import { forEachChild, type Node } from '../../syntax/walk.js';

export const ORACLE_NAME_BYTES = 30;

/**
 * Fits names to Oracle's limit. Aliases and CTE names are shortened. A table or column must exist under its name, so a
 * long one needs a mapping.
 */
export class OracleNames {
  readonly #ownNames = new Set<string>();
  readonly #tables: string[] = [];
  /** The qualifier of each qualified column, and the table behind each alias. */
  readonly #owners = new Map<string, string>();
  readonly #aliases = new Map<string, string>();

  constructor(
    /** A statement, or the tables that a DDL statement names. */
    nodes: readonly Node[],
    private readonly mapping: Mapping | undefined,
  ) {
    for (const node of nodes) this.#collect(node);
  }

  quote(name: string): string {
    if (Buffer.byteLength(name) <= ORACLE_NAME_BYTES && !name.includes('"')) return `"${name}"`;
    if (this.#ownNames.has(name) && !this.#tables.includes(name))
      return `"${shortened(name.replaceAll('"', "'"), ORACLE_NAME_BYTES)}"`;
    const problem = name.includes('"')
      ? 'has a double quote'
      : `has ${Buffer.byteLength(name)} characters, and Oracle allows ${ORACLE_NAME_BYTES}`;
    throw new UnstaleError(
      'SQL_NAME_TOO_LONG',
      `The name "${name}" ${problem}. Give it another in the mapping: ${this.#entryFor(name)}`,
    );
  }

  #entryFor(name: string): string {
    const short = `'${shortened(name.replace(/["']/g, '_'), ORACLE_NAME_BYTES)}'`;
    const renamings = readMapping(this.mapping);
    const renamingOf = (table: string) => renamings.find(({ physical }) => sameName(physical, table));
    if (this.#tables.includes(name)) return `{ ${key(renamingOf(name)?.logical ?? name)}: { table: ${short} } }`;
    const qualifier = this.#owners.get(name);
    const table =
      qualifier === undefined ? (this.#tables[0] ?? 'its_table') : (this.#aliases.get(qualifier) ?? qualifier);
    const column = renamingOf(table)?.columns.find(({ physical }) => physical === name)?.logical ?? name;
    return `{ ${key(renamingOf(table)?.logical ?? table)}: { columns: { ${key(column)}: ${short} } } }`;
  }

  #collect(node: Node, commonTables: readonly string[] = []): void {
    const common = 'with' in node ? (node.with?.tables ?? []) : [];
    for (const name of common.flatMap(({ name, columns = [] }) => [name, ...columns])) this.#ownNames.add(name);
    if (node.kind === 'table' && !commonTables.includes(node.name)) this.#tables.push(node.name);
    if (node.kind === 'table' && node.alias !== undefined) this.#aliases.set(node.alias, node.name);
    if ((node.kind === 'table' || node.kind === 'derived') && node.alias !== undefined) this.#ownNames.add(node.alias);
    if (node.kind === 'column' && node.table !== undefined) this.#owners.set(node.name, node.table);
    if (node.kind === 'item' && (node.expression.kind !== 'column' || node.expression.name !== node.name))
      this.#ownNames.add(node.name);
    const visible = common.length > 0 ? [...commonTables, ...common.map(({ name }) => name)] : commonTables;
    forEachChild(node, (child) => this.#collect(child, visible));
  }
}

function key(name: string): string {
  return /^[a-z_$][\w$]*$/i.test(name) ? name : JSON.stringify(name);
}
