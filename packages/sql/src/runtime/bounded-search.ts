import { createContext, Script, type Context } from 'node:vm';
import { invalid } from '../errors.js';

const LIMIT_SECONDS = 2;

/** Matches patterns with a repeated group or four quantifiers. Simpler ones cannot backtrack exponentially. */
const MAY_BACKTRACK_HEAVILY = /\)[*+{]|(?:[*+?][^*+?]*){4}/;

type Search = (text: string, from: number) => RegExpExecArray | null;

let watched: { script: Script; context: Context } | undefined;

/** PCRE gives up on runaway backtracking. JavaScript does not, so a pattern that is capable of it runs under a timer. */
export function boundedSearch(pattern: RegExp): Search {
  const search: Search = (text, from) => {
    pattern.lastIndex = from;
    return pattern.exec(text);
  };
  const repetitions = pattern.source.replace(/\\.|\(\?/g, 'x');
  return MAY_BACKTRACK_HEAVILY.test(repetitions) ? (text, from) => withTimer(() => search(text, from)) : search;
}

function withTimer<Result>(run: () => Result): Result {
  watched ??= { script: new Script('run()'), context: createContext() };
  watched.context.run = run;
  try {
    return watched.script.runInContext(watched.context, { timeout: LIMIT_SECONDS * 1000 }) as Result;
  } catch (error) {
    if ((error as { code?: string }).code !== 'ERR_SCRIPT_EXECUTION_TIMEOUT') throw error;
    throw invalid(
      `A regular expression backtracked for over ${LIMIT_SECONDS} seconds on one value. Avoid repeating a group that repeats.`,
    );
  } finally {
    watched.context.run = undefined;
  }
}
