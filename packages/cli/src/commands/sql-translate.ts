import { readText } from '@unstale/files';
import { compile, type CompileOptions, splitScript, SqlSyntaxError } from '@unstale/sql';
import { failureOf, type Report } from '../output/report.js';
import type { Options } from './options.js';
import { optionalConfig, sqlTextOptions } from './sql-input.js';

/** SET NAMES and the like are dropped: they describe the input's encoding, and the output is always UTF-8. */
const DECLARATION = /^SET\s+(NAMES|CHARACTER\s+SET|CHARSET)\s[^,]*$/i;

/** Prints nothing unless every statement translates, so that half a script is never piped into a database. */
export async function translate(options: Options, [file = '-']: string[]): Promise<Report> {
  if (file === '-' && process.stdin.isTTY) process.stderr.write('Type the statements, then Ctrl-D.\n');
  const dialect = options.to!;
  const mapping = (await optionalConfig(options))?.database?.mapping;
  const name = file === '-' ? 'standard input' : file;
  const script = splitScript(await readText(file, sqlTextOptions(options))).filter(({ sql }) => !DECLARATION.test(sql));
  if (script.length === 0) {
    return { data: {}, error: { code: 'INVALID_USAGE', message: `There is no statement in ${name}.` } };
  }

  const statements = [];
  for (const { sql, line } of script) {
    try {
      statements.push({ line, sql: compileAtLine(sql, line, { dialect, mapping }) });
    } catch (error) {
      const { code, message } = failureOf(error);
      return { data: { line }, error: { code, message: `The statement on line ${line} of ${name}: ${message}` } };
    }
  }
  const lines = statements.filter(({ sql }) => sql !== '').map(({ sql }) => `${sql.replace(/;\s*$/, '')};`);
  return { data: { dialect, sql: lines.join('\n'), statements }, lines };
}

function compileAtLine(sql: string, line: number, options: CompileOptions): string {
  try {
    return compile(sql, options).sql;
  } catch (error) {
    // Compile again with leading blank lines, so that the error's line number matches the file.
    if (error instanceof SqlSyntaxError) compile('\n'.repeat(line - 1) + sql, options);
    throw error;
  }
}
