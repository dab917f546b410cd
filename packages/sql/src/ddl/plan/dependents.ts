import { unsupported } from '../../errors.js';
import { findTable } from '../../schema/lookup.js';
import type { Schema, Table } from '../../schema/schema.js';
import { hasName } from './names.js';

/**
 * Throws if a view reads one of the tables. MariaDB would leave the view broken; PostgreSQL can only drop it, which
 * needs CASCADE.
 */
export function refuseDependents(tables: readonly Table[]): void {
  const names = tables.map(({ name }) => name);
  for (const { name, dependents } of tables) {
    const view = dependents?.find((dependent) => !hasName(names, dependent));
    if (view === undefined) continue;
    throw unsupported(
      `Dropping "${name}" while the view "${view}" reads it`,
      'postgres',
      'Drop the view first, or add CASCADE.',
    );
  }
}

/** The views that read the tables, directly or not, each before those that read it. */
export function dependentViews(tables: readonly Table[], schema: Schema | undefined): Table[] {
  const views = new Set<Table>();
  const visit = ({ dependents }: Table): void => {
    for (const view of (dependents ?? []).map((name) => findTable(schema, name))) {
      if (!view || views.has(view)) continue;
      visit(view);
      views.add(view);
    }
  };
  tables.forEach(visit);
  return [...views].reverse();
}
