import { UnstaleError } from '@unstale/core';
import * as sql from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';
import { runDdlPlan } from '../schema/run-ddl.js';
import { runsOn, type ScriptOutline } from './check-script.js';
import { ForeignKeyChecks } from './foreign-key-checks.js';
import { KnownSchema } from './known-schema.js';
import type { SkippedStatement } from './options.js';
import { type Place, placeOf } from './statements.js';
import { ScriptTransactions } from './transactions.js';
import { Variables } from './variables.js';
import { WaitingViews } from './waiting-views.js';

type Definition = Extract<sql.ScriptAction, { kind: 'definition' }>['statement'];

/** Runs a checked script, one statement at a time. */
export class ScriptRun {
  /** The line on which the current statement starts. */
  line = 0;
  file: string | undefined;
  /** Those that it has declared, on an engine that only imitates them. */
  readonly collations = new Set<string>();
  affectedRows = 0;
  readonly skipped: SkippedStatement[] = [];
  readonly transactions: ScriptTransactions;
  readonly variables: Variables;
  readonly #checks: ForeignKeyChecks;
  readonly #views: WaitingViews;
  readonly #schema: KnownSchema;

  constructor(
    private readonly connection: DdlConnection,
    private readonly outline: ScriptOutline,
    private readonly skipUnsupported: boolean,
  ) {
    this.transactions = new ScriptTransactions(connection);
    this.variables = new Variables(connection, outline.database.name);
    this.#schema = new KnownSchema(connection, outline.database.namespaces);
    this.#checks = new ForeignKeyChecks(connection, this.#schema, this.variables, this.transactions);
    this.#views = new WaitingViews(outline.views, connection.mapping);
  }

  async run(statement: sql.ScriptStatement & Place): Promise<void> {
    this.line = statement.line;
    this.file = statement.file;
    const action = sql.readScriptStatement(statement);
    if (!runsOn(action, this.connection)) return;
    const { transactions, variables } = this;
    switch (action.kind) {
      case 'data':
        return this.#write(action.statement, statement.sql);
      case 'into':
        await this.#createViews(true);
        return variables.selectInto(action.statement, action.variables, await this.#schema.get());
      case 'definition':
        return this.#define(action.statement, statement.sql);
      case 'set': {
        const manual = !variables.isOn('autocommit');
        for (const setting of action.settings) await variables.set(setting, () => this.#schema.get());
        if (manual && variables.isOn('autocommit')) await transactions.commit();
        return;
      }
      case 'begin':
        await transactions.commit();
        return transactions.begin();
      case 'commit':
        return transactions.commit();
      case 'rollback':
        return transactions.rollback();
      case 'savepoint':
        await transactions.begin();
        return void (await this.connection.query(
          `${action.verb} script_${Buffer.from(action.name.toLowerCase()).toString('hex')}`,
        ));
      case 'command':
        if (!this.connection.traits.speaksMysql) return;
        this.#schema.forget();
        await this.connection.query(statement.sql);
    }
  }

  async finish(): Promise<void> {
    await this.transactions.commit();
    await this.#createViews(true);
    await this.#checks.restore();
    for (const { key, line } of this.#checks.postponed.waiting) {
      this.line = line;
      const construct = `The foreign key "${key.name}", for which "${key.referencedTable}" has no unique key or does not exist,`;
      this.#skip(
        sql.unsupported(construct, 'postgres', 'Load that table first, or set skipUnsupported.'),
        'FOREIGN KEY',
        key.name,
      );
    }
    await this.transactions.finish();
  }

  async #write(written: sql.DataStatement, text: string): Promise<void> {
    const { dialect, traits, mapping, collation } = this.connection;
    await this.#createViews(true);
    const schema = await this.#schema.ifNeeded();
    const statement = sql.applyMapping(sql.substitute(written, this.variables), mapping, schema);
    if (!traits.speaksMysql) await this.#checks.beforeWrite(sql.writeReach(statement, schema), this.line);
    if (!this.variables.isOn('autocommit')) await this.transactions.begin();
    const { isStrict: strict, keepsZeroIds } = this.variables;
    const options = { dialect, schema, collation, strict, keepsZeroIds };
    const compiled = sql.compile(statement === written ? text : sql.printStatement(statement), options);
    const { affectedRows = 0, insertId } = await this.connection.run(compiled);
    if (compiled.kind !== 'select') this.affectedRows += affectedRows;
    if (insertId) this.variables.lastInsertId = insertId;
  }

  async #define(written: Definition, text: string): Promise<void> {
    const statement = this.outline.database.withCollation(sql.substitute(written, this.variables));
    // As in MySQL, a definition ends the script's own transaction.
    await this.transactions.commit();
    if (this.connection.traits.speaksMysql) return this.#runDdl(statement, statement === written ? text : undefined);
    for (const name of sql.declaredCollations(statement)) this.collations.add(name);
    if (this.#views.concerns(statement)) await this.#createViews(true);
    if (statement.kind === 'createView') {
      this.#views.add({ statement, ...placeOf(this) });
      return this.#createViews(false);
    }
    await this.#checks.beforeDefinition(statement, this.line);
    if (statement.kind !== 'dropTables' && statement.kind !== 'dropViews') return this.#runDdl(statement);
    return this.#runDdl({
      ...statement,
      cascade: statement.cascade || this.#views.recreatesDependents(statement, await this.#schema.get()),
    });
  }

  async #runDdl(statement: Definition, text?: string): Promise<void> {
    const { dialect, mapping } = this.connection;
    const foreignKeyChecks = this.variables.isOn('foreign_key_checks');
    const schema = await this.#schema.ifNeeded();
    const { keepsZeroIds } = this.variables;
    const plan = sql.planStatement(statement, text, { dialect, mapping, schema, foreignKeyChecks, keepsZeroIds });
    if (plan.steps.length === 0 && !plan.next) return;
    const postpone = (table: string, key: sql.ForeignKey) =>
      this.#checks.postponed.waiting.push({ table, key, line: this.line });
    this.affectedRows += await runDdlPlan(this.connection, plan, foreignKeyChecks ? undefined : postpone, keepsZeroIds);
    await this.#schema.update(statement);
  }

  async #createViews(all: boolean): Promise<void> {
    const current = [this.line, this.file] as const;
    for (const { statement, line, file } of this.#views.take(all)) {
      [this.line, this.file] = [line, file];
      const lacking = this.skipped.find(
        ({ kind, name }) => kind === 'CREATE VIEW' && sql.tablesOfDdl(statement).includes(name!, 1),
      );
      try {
        if (lacking) throw sql.unsupported(`A view that reads "${lacking.name}"`, this.connection.dialect, '');
        await this.#runDdl(statement);
      } catch (error) {
        this.#skip(error, 'CREATE VIEW', statement.view.name);
      }
    }
    [this.line, this.file] = current;
  }

  #skip(error: unknown, kind: string, name: string): void {
    if (!this.skipUnsupported || !(error instanceof UnstaleError) || error.code !== 'SQL_UNSUPPORTED') throw error;
    this.skipped.push({ ...placeOf(this), kind, name, reason: error.message.trim() });
  }
}
