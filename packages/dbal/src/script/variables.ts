import { UnstaleError } from '@unstale/core';
import { compile, printStatement, settingName, substitute } from '@unstale/sql';
import type { DataStatement, Expression, Literal, Schema, ScriptContext, Setting } from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';

const NULL: Literal = { kind: 'literal', type: 'null', value: '' };
const ON: Literal = { kind: 'literal', type: 'integer', value: '1' };
const INITIAL: Readonly<Record<string, Literal>> = {
  foreign_key_checks: ON,
  autocommit: ON,
  sql_mode: {
    kind: 'literal',
    type: 'text',
    value: 'STRICT_TRANS_TABLES,ERROR_FOR_DIVISION_BY_ZERO,NO_ENGINE_SUBSTITUTION',
  },
};

/** A script's variables. They end with it, so that the connection goes back to its pool as it came. */
export class Variables implements ScriptContext {
  lastInsertId: number | bigint = 0;
  readonly #values = new Map<string, Literal>();
  /** MySQL: the session's variables that were changed, and the user's that were set. */
  readonly #changed = new Set<string>();

  constructor(
    private readonly connection: DdlConnection,
    readonly database: string | undefined,
  ) {}

  isOn(name: 'foreign_key_checks' | 'autocommit'): boolean {
    return !/^(0|off|false)$/i.test(this.#lookUp(name).value);
  }

  get keepsZeroIds(): boolean {
    return /NO_AUTO_VALUE_ON_ZERO/i.test(this.#lookUp('sql_mode').value);
  }

  get isStrict(): boolean {
    return /STRICT_|TRADITIONAL/i.test(this.#lookUp('sql_mode').value);
  }

  valueOf(name: string): Expression | undefined {
    if (this.connection.traits.speaksMysql) return undefined;
    return name === 'LAST_INSERT_ID()' ? literalOf(this.lastInsertId) : this.#lookUp(name);
  }

  async set({ name, value, global, text }: Setting, schema: () => Promise<Schema>): Promise<void> {
    const { dialect, traits, mapping, query } = this.connection;
    // Replication's settings concern the server that was dumped, and need privileges that a load does not.
    if (global || name === 'sql_log_bin') return;
    if (traits.speaksMysql && name !== 'autocommit') {
      if (!this.#changed.has(name) && !name.startsWith('@'))
        await query(`SET ${saved(name)} = @@SESSION.${quoted(name)}`);
      this.#changed.add(name);
      const selects = JSON.stringify(value).includes('"select"');
      await query(
        selects
          ? `SET ${name} = (${compile(selecting(substitute(value, this)), { dialect, mapping, schema: await schema() }).sql})`
          : `SET ${text}`,
      );
    }
    if (value.kind === 'default') this.#values.delete(name);
    else if (value.kind === 'literal') this.#values.set(name, value);
    else if (value.kind === 'variable') this.#values.set(name, this.#lookUp(value.name));
    else if (value.kind === 'column') this.#values.set(name, literalOf(value.name));
    else if (!traits.speaksMysql) await this.#assign([name], selecting(substitute(value, this)), await schema());
  }

  /** `SELECT … INTO @a, @b`. Without a row, the variables keep their values. */
  async selectInto(select: DataStatement, variables: readonly string[], schema: Schema): Promise<void> {
    const { dialect, traits, mapping, query } = this.connection;
    const sql = printStatement(substitute(select, this));
    if (!traits.speaksMysql) return this.#assign(variables.map(settingName), sql, schema);
    const names = variables.map((name) => `@${quoted(name.slice(1))}`);
    for (const name of names) this.#changed.add(name);
    await query(`${compile(sql, { dialect, mapping, schema }).sql} INTO ${names.join(', ')}`);
  }

  async #assign(names: readonly string[], sql: string, schema: Schema): Promise<void> {
    const { dialect, mapping, collation } = this.connection;
    const compiled = compile(sql, { dialect, mapping, collation, schema });
    const { rows, columns } = await this.connection.run(compiled);
    if (rows.length > 1 || columns.length !== names.length) {
      const found = `this one gives ${rows.length} with ${columns.length}`;
      throw new UnstaleError(
        'SQL_INVALID',
        `SELECT … INTO takes one row with a column for each variable, but ${found}.`,
      );
    }
    rows[0]?.forEach((value, at) => {
      const isDecimal = value !== null && compiled.columns?.[at]?.type.kind === 'decimal';
      this.#values.set(names[at]!, isDecimal ? { ...literalOf(value), type: 'decimal' } : literalOf(value));
    });
  }

  async restore(): Promise<void> {
    const assignments = [...this.#changed].map((name) =>
      name.startsWith('@') ? `${name} = NULL` : `SESSION ${quoted(name)} = ${saved(name)}`,
    );
    if (assignments.length > 0) await this.connection.query(`SET ${assignments.join(', ')}`);
  }

  #lookUp(variable: string): Literal {
    const name = settingName(variable);
    return this.#values.get(name) ?? (Object.hasOwn(INITIAL, name) ? INITIAL[name]! : NULL);
  }
}

function quoted(name: string): string {
  return `\`${name.replaceAll('`', '``')}\``;
}

function saved(name: string): string {
  return `@${quoted(`unstale_${name}`)}`;
}

function selecting(expression: Expression): string {
  return printStatement({
    kind: 'select',
    distinct: false,
    items: [{ kind: 'item', expression, name: 'value', aliased: true }],
  });
}

function literalOf(value: unknown): Literal {
  if (value === null || value === undefined) return NULL;
  if (Buffer.isBuffer(value)) return { kind: 'literal', type: 'binary', value: value.toString('hex') };
  if (typeof value === 'string') return { kind: 'literal', type: 'text', value };
  const whole = typeof value === 'bigint' || Number.isSafeInteger(value);
  return {
    kind: 'literal',
    type: whole ? 'integer' : 'double',
    value: whole ? (value as number).toString() : (value as number).toExponential(),
  };
}
