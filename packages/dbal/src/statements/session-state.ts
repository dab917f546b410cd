import { UnstaleError } from '@unstale/core';
import type { DialectName } from '@unstale/sql';
import type { Session } from '../connections/session.js';
import { isOneDataStatement, statementsIn } from './native-text.js';

interface Commands {
  /** Statements whose effect on the session outlasts their transaction. */
  readonly persistent: RegExp;
  /** Those of them that change what other callers' statements mean, or which rows they get. */
  readonly affectsResults: RegExp;
  /** Statements that take locks which a transaction cannot release. */
  readonly locking?: RegExp;
}

const COMMANDS: Partial<Record<DialectName, Commands>> = {
  mysql: {
    persistent:
      /^(set (?!(global|persist\w*|password|default role|statement) |@@global\.)|use\b|create (or replace )?temporary )/,
    affectsResults:
      /^use\b|^set (names|character set|charset|role|((session|local) )?transaction)\b|(^set|,) ?(session |local |@@(session\.|local\.)?)?`?(autocommit|sql_mode|time_zone|timestamp|sql_select_limit|character_set_\w+|collation_connection|completion_type|(tx|transaction)_\w+)`? ?:?=/,
    locking: /^(lock tables?|xa (start|begin)|flush .*(with read lock|for export))\b/,
  },
  postgres: {
    persistent: /^(set (?!(local|transaction|constraints) )|reset |discard |create ((local|global) )?temp(orary)? )/,
    affectsResults:
      /^(discard all|reset all|(re)?set (session )?"?(search_path|schema|role|authorization|session_authorization|characteristics|time ?zone|datestyle|intervalstyle|bytea_output|extra_float_digits|transform_null_equals|array_nulls|standard_conforming_strings|client_encoding|names|default_transaction_\w+))\b/,
  },
};

/** A setting of MySQL's, as opposed to a variable of the user's. */
const SETTING = /^set (?!@[^@])|, ?@@/;

/**
 * Keeps one caller's session settings from the others who share the connection. In a transaction they are allowed, and
 * the connection is closed afterwards. Outside one they are refused, except that `native` may change settings that do
 * not affect results.
 */
export function guardSession(session: Session, sql: string, isNative: boolean): void {
  const commands = COMMANDS[session.dataSource.dialect];
  if (!commands || isOneDataStatement(sql)) return;
  for (const statement of statementsIn(sql, session.dataSource.dialect)) {
    if (commands.locking?.test(statement)) {
      throw refusal('hold its locks', 'Use db.transaction() with SELECT … FOR UPDATE.');
    }
    if (!commands.persistent.test(statement)) continue;
    if (session.depth > 0) session.mustClose = true;
    else if (commands.affectsResults.test(statement) || (!isNative && SETTING.test(statement))) {
      throw refusal(
        'leave its setting',
        'For every connection, put it in the "onConnect" option; for a few statements, run them in db.transaction().',
      );
    }
  }
}

/** For scripts, which may run such statements: whether the connection must be closed afterwards. */
export function leavesState(sql: string, dialect: DialectName): boolean {
  const commands = COMMANDS[dialect];
  return (
    commands !== undefined &&
    statementsIn(sql, dialect).some(
      (statement) => commands.locking?.test(statement) || commands.affectsResults.test(statement),
    )
  );
}

function refusal(effect: string, advice: string): UnstaleError {
  return new UnstaleError(
    'SQL_UNSUPPORTED',
    `This statement would ${effect} on a connection that others share. ${advice}`,
  );
}
