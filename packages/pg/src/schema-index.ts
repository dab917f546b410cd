import type { Table } from '@unstale/sql';
import { Effect, type PgSchema } from './catalogue.js';
import type { TableUse } from './sql/facts.js';

const indexes = new WeakMap<PgSchema, SchemaIndex>();

/** Looks names up as PostgreSQL does: exactly, since the parser has folded those that are not quoted. */
export class SchemaIndex {
  readonly #tables = new Map<string, { table: Table; namespace: string; returnable: boolean }>();
  readonly #effects = new Map<string, Effect>();

  static of(schema: PgSchema): SchemaIndex {
    if (!indexes.has(schema)) indexes.set(schema, new SchemaIndex(schema));
    return indexes.get(schema)!;
  }

  private constructor({ tables, visible, effects }: PgSchema) {
    const byName = new Map(tables.map((table) => [table.name, table]));
    for (const [name, namespace, returnable] of visible) {
      const table = byName.get(name);
      if (table) this.#tables.set(name, { table, namespace, returnable });
    }
    for (const [name, effect] of effects) if (effect >= (this.#effects.get(name) ?? 0)) this.#effects.set(name, effect);
  }

  /** `undefined` for a table that is not on the search path. */
  table({ namespace, name }: TableUse): Table | undefined {
    const found = this.#tables.get(name);
    return found && (namespace ?? found.namespace) === found.namespace ? found.table : undefined;
  }

  isReturnable({ name }: Table): boolean {
    return this.#tables.get(name)!.returnable;
  }

  /** A function that we do not know may have been created a moment ago. */
  effectOfCall(name: string): Effect {
    return this.#effects.get(name) ?? (/^(operator|cast):/.test(name) ? Effect.none : Effect.writesAnything);
  }

  /** `row.name` calls the function of that name if the row has no such column. */
  effectOfField(name: string): Effect {
    const effect = this.#effects.get(name) ?? Effect.none;
    return effect >= Effect.readsAnything ? effect : Effect.none;
  }

  effectOfReading(use: TableUse): Effect {
    const effect = this.#effects.get(`relation:${use.name}`) ?? Effect.none;
    if (effect !== Effect.none || this.table(use)) return effect;
    // A bare name that is not on the search path is a temporary table or one of PostgreSQL's own.
    return /^(pg_|information_schema$)/.test(use.namespace ?? 'pg_') ? Effect.untrackable : Effect.readsAnything;
  }
}
