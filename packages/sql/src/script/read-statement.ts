import { parseSchemaChange, isSchemaChange } from '../ddl/compile-ddl.js';
import { invalid, SqlSyntaxError } from '../errors.js';
import { acceptIfNotExists, acceptPhrase, atEnd, textOf } from '../parse/ddl/phrases.js';
import { parseTableOptions } from '../parse/ddl/table-options.js';
import { Parser } from '../parse/parser.js';
import { parseOnlyStatement } from '../parse/statement.js';
import type { DdlStatement, ServerCommand, TableOptions } from '../syntax/ddl.js';
import type { DataStatement, Expression } from '../syntax/index.js';
import type { ScriptStatement } from './splitter.js';

export interface Setting {
  /** In lower case. A user's variable keeps its `@`; a session's has neither `@@` nor SESSION. */
  readonly name: string;
  readonly value: Expression;
  readonly global: boolean;
  /** The assignment, as written. */
  readonly text: string;
}

/** What a statement of a script asks for. */
export type ScriptAction =
  | { readonly kind: 'data'; readonly statement: DataStatement }
  | { readonly kind: 'into'; readonly statement: DataStatement; readonly variables: readonly string[] }
  | { readonly kind: 'createDatabase'; readonly database: string; readonly options: TableOptions }
  | { readonly kind: 'definition'; readonly statement: Exclude<DdlStatement, ServerCommand> }
  | { readonly kind: 'set'; readonly settings: readonly Setting[] }
  | { readonly kind: 'use'; readonly database: string }
  | { readonly kind: 'begin' | 'commit' | 'rollback' | 'nothing' }
  | { readonly kind: 'savepoint'; readonly verb: string; readonly name: string }
  | ServerCommand;

/** Statements that are skipped, because they do not affect the data or schema that the script loads. */
const WITHOUT_EFFECT =
  /^(LOCK|UNLOCK|FLUSH|ANALYZE|OPTIMIZE|CHECK|CHECKSUM|REPAIR|SHOW|DESC|DESCRIBE|EXPLAIN|\w+ DATABASE)$/;
const KEYS_SWITCH = /^(DISABLE|ENABLE) KEYS$/;

/** A syntax error gives its line in the script. */
export function readScriptStatement({ sql, line }: ScriptStatement): ScriptAction {
  try {
    return read(sql);
  } catch (error) {
    if (error instanceof SqlSyntaxError && line > 1) read('\n'.repeat(line - 1) + sql);
    throw error;
  }
}

function read(sql: string): ScriptAction {
  const parser = new Parser(sql);
  if (parser.accept('SET')) return readSettings(parser);
  if (parser.accept('USE')) return { kind: 'use', database: parser.identifier() };
  if (acceptPhrase(parser, 'CREATE DATABASE', 'CREATE SCHEMA', 'CREATE OR REPLACE DATABASE')) {
    acceptIfNotExists(parser);
    return { kind: 'createDatabase', database: parser.next().value, options: parseTableOptions(parser, false) };
  }
  if (parser.at('SELECT') || parser.at('WITH')) parser.into = [];
  const control = readTransactionControl(parser);
  if (control) return atEnd(parser) ? control : parser.fail('the end of the statement');
  const statement = isSchemaChange(sql) ? parseSchemaChange(sql) : parseOnlyStatement(parser);
  if (parser.parameterNames.length > 0) throw invalid('A script cannot have placeholders. Write the values out.');
  if (parser.into?.length) return { kind: 'into', statement: statement as DataStatement, variables: parser.into };
  switch (statement.kind) {
    case 'select':
    case 'compound':
    case 'insert':
    case 'update':
    case 'delete':
      return { kind: 'data', statement };
    case 'explain':
      return { kind: 'nothing' };
    case 'command':
      return WITHOUT_EFFECT.test(statement.command) ? { kind: 'nothing' } : statement;
    default: {
      const idle =
        statement.kind === 'alterTable' &&
        statement.actions.every((action) => 'options' in action && KEYS_SWITCH.test(action.options.text));
      return idle ? { kind: 'nothing' } : { kind: 'definition', statement };
    }
  }
}

function readTransactionControl(parser: Parser): ScriptAction | undefined {
  const verb = acceptPhrase(parser, 'SAVEPOINT', 'RELEASE SAVEPOINT', 'ROLLBACK TO SAVEPOINT', 'ROLLBACK TO');
  if (verb)
    return {
      kind: 'savepoint',
      verb: verb === 'ROLLBACK TO' ? 'ROLLBACK TO SAVEPOINT' : verb,
      name: parser.identifier(),
    };
  const word = acceptPhrase(parser, 'START TRANSACTION', 'BEGIN', 'COMMIT', 'ROLLBACK');
  if (!word) return undefined;
  acceptPhrase(parser, 'WORK', 'READ WRITE', 'WITH CONSISTENT SNAPSHOT');
  return { kind: word === 'COMMIT' ? 'commit' : word === 'ROLLBACK' ? 'rollback' : 'begin' };
}

function readSettings(parser: Parser): ScriptAction {
  if (parser.at('TRANSACTION') || parser.peek().key === 'TRANSACTION') return { kind: 'nothing' };
  const other = acceptPhrase(parser, 'PASSWORD', 'ROLE', 'DEFAULT ROLE', 'STATEMENT');
  if (other) return { kind: 'command', command: `SET ${other}` };
  // The text has been decoded already, so the character set that it claims must not be applied again.
  const settings = parser
    .list(readSetting)
    .filter(({ name }) => !/^(names$|character_set_|collation_connection$)/.test(name));
  return atEnd(parser) ? { kind: 'set', settings } : parser.fail('the end of the statement');
}

function readSetting(parser: Parser): Setting {
  let setting!: Omit<Setting, 'text'>;
  const text = textOf(parser, () => {
    if (acceptPhrase(parser, 'NAMES', 'CHARACTER SET', 'CHARSET')) {
      while (!atEnd(parser) && !parser.at(',')) parser.next();
      setting = { name: 'names', value: { kind: 'default' }, global: false };
      return;
    }
    const scope = acceptPhrase(parser, 'GLOBAL', 'SESSION', 'LOCAL');
    const written = (parser.token.type === 'variable' ? parser.next().value : parser.identifier()).toLowerCase();
    if (!parser.accept(':=')) parser.expect('=');
    const value: Expression = parser.accept('ON')
      ? { kind: 'literal', type: 'integer', value: '1' }
      : parser.expression();
    setting = { name: settingName(written), value, global: scope === 'GLOBAL' || written.startsWith('@@global.') };
  });
  return { ...setting, text };
}

export function settingName(variable: string): string {
  return variable.toLowerCase().replace(/^@@((session|local|global)\.)?/, '');
}
