import { UnstaleError } from '@unstale/core';
import { collationDifference } from '@unstale/sql';
import type { DdlConnection } from '../schema/ddl-connection.js';
import { checkScript } from './check-script.js';
import { checkScriptArguments, type ScriptOptions, type ScriptResult, type ScriptSource } from './options.js';
import { ScriptRun } from './script-run.js';
import { located, statementsOf } from './statements.js';

/** Checks a whole script, then runs it. Neither pass holds more than one statement. */
export async function runScript(
  connection: DdlConnection,
  source: ScriptSource,
  options: ScriptOptions = {},
): Promise<ScriptResult> {
  checkScriptArguments(source, options);
  const outline = await checkScript(connection, source, options);
  const { total } = outline;
  await outline.database.settle(connection);
  const script = new ScriptRun(connection, outline, options.skipUnsupported === true);
  let statements = 0;
  try {
    await script.transactions.start(!outline.needsChecksOff);
    for await (const statement of statementsOf(source, options)) {
      if (statements === total) throw sourceChanged();
      if (!outline.skipped.has(statements)) await script.run(statement);
      statements++;
      options.onProgress?.({ phase: 'running', statements, total });
    }
    if (statements < total) throw sourceChanged();
    await script.finish();
  } catch (error) {
    throw located(error, script.line ? script : undefined, script.transactions.outcome);
  } finally {
    await script.transactions.close();
    // This fails only on a lost connection, whose variables are gone with it.
    await script.variables.restore().catch(() => undefined);
  }
  const skipped = [...outline.skipped.values(), ...script.skipped].sort((a, b) => a.line - b.line);
  const whole = skipped.filter(({ kind }) => kind !== 'FOREIGN KEY');
  const warnings = [...script.collations].flatMap((name) => collationDifference(name, connection.dialect) ?? []);
  return {
    statements: total - whole.length - outline.elsewhere,
    affectedRows: script.affectedRows,
    skipped,
    ...(warnings.length > 0 && { warnings }),
  };
}

function sourceChanged(): UnstaleError {
  return new UnstaleError(
    'SCRIPT_INVALID',
    'The source gave other text when it was read again. Have its function open it anew on each call.',
  );
}
