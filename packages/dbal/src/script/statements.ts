import { UnstaleError } from '@unstale/core';
import { ScriptSplitter, SqlSyntaxError, type ScriptStatement } from '@unstale/sql';
import { notText, type ScriptSource } from './options.js';

/** UTF-16 or a compressed file, read as if it were UTF-8. */
// eslint-disable-next-line no-control-regex
const MISREAD = /^(\ufffd\ufffd.?\0|\0.\0|.\0.\0|\x1f\ufffd)/s;

export async function* statementsOf(source: ScriptSource): AsyncGenerator<ScriptStatement> {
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
export function located(error: unknown, line: number | undefined, outcome: string): unknown {
  if (!(error instanceof UnstaleError)) return error;
  const place = line === undefined || error instanceof SqlSyntaxError ? '' : `Line ${line} of the script: `;
  const pasted = error instanceof SqlSyntaxError && error.message.includes('\u00a0');
  const hint = pasted ? 'The line holds no-break spaces, as text from a web page does. Make them plain ones. ' : '';
  const message = `${place}${error.message}${error.message.includes('\n') ? '\n' : ' '}${hint}${outcome}`;
  error.stack &&= error.stack.replace(error.message, () => message);
  error.message = message;
  return error;
}
