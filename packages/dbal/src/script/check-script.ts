import { UnstaleError } from '@unstale/core';
import { readScriptStatement, sameName, survey, tablesOfDdl, unsupported } from '@unstale/sql';
import type { ScriptAction, Setting } from '@unstale/sql';
import { TRAITS } from '../engine-traits.js';
import type { DdlConnection } from '../schema/ddl-connection.js';
import type { ScriptOptions, ScriptSource, SkippedStatement } from './options.js';
import { ScriptDatabase } from './script-database.js';
import { located, type Place, placeOf, statementsOf } from './statements.js';

const LISTED = 10;
const UTC = /^([+-]0?0:00|UTC|GMT|SYSTEM)$/i;

/** Checking sends nothing, so it needs only this much of a connection. */
export type ScriptTarget = Pick<DdlConnection, 'dialect' | 'ownsTables'>;

/** What has to be known before the first statement runs. */
export interface ScriptOutline {
  total: number;
  /** How many of them are another connection's. */
  elsewhere: number;
  readonly database: ScriptDatabase;
  /** Some statement can only run on SQLite with its foreign keys off. */
  needsChecksOff: boolean;
  /** How often each view is created, by its name in lower case. */
  readonly views: Map<string, number>;
  /** By the statement's number, from 0. */
  readonly skipped: Map<number, SkippedStatement>;
}

/** Reads the whole script without running any of it. */
export async function checkScript(
  target: ScriptTarget,
  source: ScriptSource,
  options: ScriptOptions,
): Promise<ScriptOutline> {
  const outline: ScriptOutline = {
    total: 0,
    elsewhere: 0,
    database: new ScriptDatabase(),
    needsChecksOff: false,
    views: new Map(),
    skipped: new Map(),
  };
  let place: Place | undefined;
  try {
    for await (const statement of statementsOf(source, options)) {
      place = placeOf(statement);
      const action = readScriptStatement(statement);
      if (runsOn(action, target)) addToOutline(action, outline);
      else outline.elsewhere++;
      const refused = unportable(action, target);
      if (refused)
        outline.skipped.set(outline.total, {
          ...place,
          ...refused,
          reason: unsupported(refused.kind, target.dialect, '').message.trim(),
        });
      outline.total++;
      place = undefined;
      options.onProgress?.({ phase: 'checking', statements: outline.total });
    }
    if (outline.skipped.size > 0 && !options.skipUnsupported) throw refusal([...outline.skipped.values()], target);
  } catch (error) {
    throw located(error, place, 'Nothing was run.');
  }
  return outline;
}

/** A statement without tables concerns every connection. */
export function runsOn(action: ScriptAction, target: ScriptTarget): boolean {
  if (!target.ownsTables || !('statement' in action)) return true;
  const names =
    action.kind !== 'definition'
      ? survey(action.statement).tables.map(({ name }) => name)
      : tablesOfDdl(action.statement);
  return names.length === 0 || target.ownsTables(names);
}

function addToOutline(action: ScriptAction, outline: ScriptOutline): void {
  outline.database.note(action);
  if (action.kind === 'use') {
    if (!sameName((outline.database.name ??= action.database), action.database)) {
      throw new UnstaleError(
        'SCRIPT_INVALID',
        `It uses both "${outline.database.name}" and "${action.database}". Dump each database by itself.`,
      );
    }
  } else if (action.kind === 'set') {
    outline.needsChecksOff ||= action.settings.some(({ name }) => name === 'foreign_key_checks');
    const mode = /ANSI|NO_BACKSLASH_ESCAPES|PIPES_AS_CONCAT/i.exec(
      constantOf(action.settings.find(({ name }) => name === 'sql_mode')) ?? '',
    );
    if (mode)
      throw new UnstaleError(
        'SCRIPT_INVALID',
        `The SQL mode ${mode[0]} changes how text is read. Dump without --compatible.`,
      );
  } else if (action.kind === 'definition') {
    const { statement } = action;
    outline.needsChecksOff ||= statement.kind === 'alterTable';
    const view = statement.kind === 'createView' && statement.view.name.toLowerCase();
    if (view) outline.views.set(view, (outline.views.get(view) ?? 0) + 1);
  }
}

function unportable(action: ScriptAction, { dialect }: ScriptTarget): { kind: string; name?: string } | undefined {
  if (TRAITS[dialect].speaksMysql) return undefined;
  if (action.kind === 'set') {
    const zone = constantOf(action.settings.find(({ name }) => name === 'time_zone'));
    return zone === undefined || UTC.test(zone) ? undefined : { kind: 'SET time_zone', name: zone };
  }
  if (action.kind !== 'command' || isNoOpDrop(action.command)) return undefined;
  return { kind: action.command, ...(action.name !== undefined && { name: action.name }) };
}

/** Dumps drop each stored program before they create it. An engine that cannot create one has none to drop. */
function isNoOpDrop(command: string): boolean {
  return /^DROP (TRIGGER|PROCEDURE|FUNCTION|EVENT)$/.test(command);
}

function constantOf(setting: Setting | undefined): string | undefined {
  if (setting?.value.kind === 'column') return setting.value.name;
  return setting?.value.kind === 'literal' ? setting.value.value : undefined;
}

function refusal(skipped: readonly SkippedStatement[], { dialect }: ScriptTarget): UnstaleError {
  const listed = skipped
    .slice(0, LISTED)
    .map(({ kind, name, line, file }) => `${kind}${name ? ` ${name}` : ''} (line ${line}${file ? ` of ${file}` : ''})`);
  const more = skipped.length > LISTED ? ` and ${skipped.length - LISTED} more` : '';
  return unsupported(
    listed.join(', ') + more,
    dialect,
    'Remove that from the script, or set skipUnsupported to load the rest.',
  );
}
