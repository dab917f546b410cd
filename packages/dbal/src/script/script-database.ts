import { type DdlStatement, referencesOfDdl, sameName, type ScriptAction, survey } from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';
import { namespaceNamed } from '../schema/postgres/namespaces.js';

type CreateDatabase = Extract<ScriptAction, { kind: 'createDatabase' }>;

/** Finds out which database a script was written for. The connected one takes its place, whatever that is called. */
export class ScriptDatabase {
  /** From USE, or else from `settle`. */
  name: string | undefined;
  /** The PostgreSQL schemas that the script names. */
  readonly namespaces: string[] = [];
  readonly #created: CreateDatabase[] = [];
  readonly #qualifiers = new Set<string | undefined>();

  note(action: ScriptAction): void {
    if (action.kind === 'createDatabase') this.#created.push(action);
    if (!('statement' in action)) return;
    const tables = action.kind === 'definition' ? referencesOfDdl(action.statement) : survey(action.statement).tables;
    for (const { database } of tables) this.#qualifiers.add(database);
  }

  /**
   * Without USE, it is the one database in names such as `db.table`, if the script creates it or qualifies every table.
   * A name that exists on the server keeps its meaning.
   */
  async settle({ dialect, traits, query }: DdlConnection): Promise<void> {
    const named = [...this.#qualifiers]
      .filter((name) => name !== undefined)
      .filter((name) => !sameName(name, this.name));
    for (const name of dialect === 'postgres' ? named : [])
      if (await namespaceNamed(query, name)) this.namespaces.push(name);
    const [only, another] = named;
    if (this.name !== undefined || only === undefined || another !== undefined || this.namespaces.length > 0) return;
    const isCreated = this.#created.some(({ database }) => sameName(database, only));
    if (!isCreated && (traits.speaksMysql || this.#qualifiers.has(undefined))) return;
    const onServer = traits.speaksMysql
      ? await query('SELECT 1 FROM information_schema.schemata WHERE schema_name = ?', [only])
      : [];
    if (onServer.length === 0) this.name = only;
  }

  /** A new table that declares no collation gets the one that the script gave its database. */
  withCollation<Statement extends DdlStatement>(statement: Statement): Statement {
    const inherited = this.#created.find(({ database }) => sameName(database, this.name))?.options;
    if (statement.kind !== 'createTable' || statement.like || statement.options.collation || !inherited?.collation)
      return statement;
    const options = {
      ...statement.options,
      collation: inherited.collation,
      text: `${inherited.text} ${statement.options.text}`,
    };
    return { ...statement, options };
  }
}
