import { UnstaleError } from '@unstale/core';
import { ScriptSplitter, SqlSyntaxError, type ScriptStatement } from '@unstale/sql';
import { notText, type ScriptOptions, type ScriptSource } from './options.js';

/** UTF-16 or a compressed file, read as if it were UTF-8. */
// eslint-disable-next-line no-control-regex
const MISREAD = /^(\ufffd\ufffd.?\0|\0.\0|.\0.\0|\x1f\ufffd)/s;

const MAX_SOURCE_DEPTH = 16;

/** Where a statement stands. `file` is absent in the outermost script. */
export interface Place {
  readonly line: number;
  readonly file?: string;
}

export function placeOf({ line, file }: Place): Place {
  return file === undefined ? { line } : { line, file };
}

/** The script's statements, with those of other files in place of its `source` lines. */
export async function* statementsOf(
  source: ScriptSource,
  { openSource }: ScriptOptions,
  parents: readonly string[] = [],
): AsyncGenerator<ScriptStatement & Place> {
  const file = parents.at(-1);
  for await (const statement of ownStatements(source)) {
    const { source: path, line } = statement;
    if (path === undefined) {
      yield file === undefined ? statement : { ...statement, file };
      continue;
    }
    const refuse = (problem: string) =>
      new UnstaleError('SCRIPT_INVALID', `Line ${line} of ${file ?? 'the script'} ${problem}`);
    if (!openSource) throw refuse(`reads the file ${path}. Load it with "unstale db:import", or pass openSource.`);
    if (parents.length === MAX_SOURCE_DEPTH)
      throw refuse(`nests files more than ${MAX_SOURCE_DEPTH} deep. Check whether ${path} reads itself.`);
    yield* statementsOf(openSource(path, parents), { openSource }, [...parents, path]);
  }
}

async function* ownStatements(source: ScriptSource): AsyncGenerator<ScriptStatement> {
  const splitter = new ScriptSplitter();
  let first = true;
  for await (const chunk of typeof source === 'string' ? [source] : source()) {
    if (typeof chunk !== 'string') throw notText(chunk);
    if (first && MISREAD.test(chunk)) {
      throw new UnstaleError(
        'SCRIPT_INVALID',
        'The script is UTF-16 or compressed, and was read as UTF-8. Decode or unpack it first.',
      );
    }
    first = false;
    yield* splitter.push(chunk);
  }
  yield* splitter.end();
}

/** Adds the place and the outcome to an error of ours, which keeps its class, code and cause. */
export function located(error: unknown, at: Place | undefined, outcome: string): unknown {
  if (!(error instanceof UnstaleError)) return error;
  // A syntax error has its line already.
  const ofSyntaxError = at?.file === undefined ? '' : `In ${at.file}: `;
  const place =
    !at || error instanceof SqlSyntaxError ? ofSyntaxError : `Line ${at.line} of ${at.file ?? 'the script'}: `;
  const pasted = error instanceof SqlSyntaxError && error.message.includes('\u00a0');
  const hint = pasted ? 'The line holds no-break spaces, as text from a web page does. Make them plain ones. ' : '';
  const message = `${place}${error.message}${error.message.includes('\n') ? '\n' : ' '}${hint}${outcome}`;
  error.stack &&= error.stack.replace(error.message, () => message);
  error.message = message;
  return error;
}
