import { findTable, namedTables, physicalName, readMapping, type DdlStatement, type Schema } from '@unstale/sql';
import { type DdlConnection, needsSchema } from '../schema/ddl-connection.js';
import { readNamespace, withNamespace } from '../schema/postgres/namespaces.js';
import { readTable } from '../schema/read-schema.js';

/** The schema as the script has left it so far. Reading all of it after each of a dump's tables would be quadratic. */
export class KnownSchema {
  #schema: Schema | undefined;

  constructor(
    private readonly connection: DdlConnection,
    private readonly namespaces: readonly string[],
  ) {}

  async get(): Promise<Schema> {
    if (this.#schema) return this.#schema;
    let schema = await this.connection.readSchema();
    for (const name of this.namespaces)
      schema = withNamespace(schema, await readNamespace(this.connection.query, name));
    return (this.#schema = schema);
  }

  async ifNeeded(): Promise<Schema | undefined> {
    return needsSchema(this.connection) ? this.get() : undefined;
  }

  forget(): void {
    this.#schema = undefined;
  }

  /** Call after DDL. Reads only the changed table again where that is enough. */
  async update(statement: DdlStatement): Promise<void> {
    const { dialect, traits, mapping, query } = this.connection;
    const schema = this.#schema;
    this.forget();
    if (!schema || !traits.readsSingleTable || !changesOneTable(statement)) return;
    const name = physicalName(readMapping(mapping), namedTables(statement)[0]!.name);
    const before = findTable(schema, name);
    if (before?.dependents?.length) return;
    const after = await readTable(dialect, query, before?.name ?? name);
    this.#schema = {
      ...schema,
      tables: [...schema.tables.filter((table) => table !== before), ...(after ? [after] : [])],
    };
  }
}

/** A new name also changes the foreign keys and views that use the old one. */
function changesOneTable(statement: DdlStatement): boolean {
  if (statement.kind === 'createTable') return !statement.orReplace;
  if (statement.kind === 'dropTables') return statement.tables.length === 1;
  if (statement.kind !== 'alterTable') return statement.kind === 'truncateTable';
  return statement.actions.every((action) =>
    action.action === 'changeColumn' ? action.name === action.column.name : !action.action.startsWith('rename'),
  );
}
