import { checkFields, describeValue, rules, UnstaleError } from '@unstale/core';

/**
 * A script's text, or a function that yields it in chunks. The function is called more than once, to check the script
 * and then to run it, and must yield the same text each time.
 */
export type ScriptSource = string | (() => AsyncIterable<string> | Iterable<string>);

/** The options of `executeScript`. */
export interface ScriptOptions {
  /**
   * Skips what the engine cannot run, such as triggers and procedures, and lists it in `skipped`. Default: false, so
   * such a script is refused with `SQL_UNSUPPORTED`.
   */
  skipUnsupported?: boolean;
  /**
   * Gives the script that a `source` line names. `parents` are the paths, as written, of the `source` lines that led to
   * this one. Without it, such a line is refused.
   */
  openSource?: (path: string, parents: readonly string[]) => ScriptSource;
  /** Called after each statement. */
  onProgress?: (progress: ScriptProgress) => void;
}

/** What `onProgress` receives. */
export interface ScriptProgress {
  /** The whole script is checked first, and then run. */
  readonly phase: 'checking' | 'running';
  /** How many statements this phase has finished. */
  readonly statements: number;
  /** How many statements the script has. Known only in the `running` phase. */
  readonly total?: number;
}

/** A statement, or a part of one, that `skipUnsupported` left out. */
export interface SkippedStatement {
  /** The line of the script on which the statement starts, counted from 1. */
  readonly line: number;
  /** The path of that script, if a `source` line named it. */
  readonly file?: string;
  /** Its opening words, such as `CREATE TRIGGER`. */
  readonly kind: string;
  /** The name of the object that it defines, if it has one. */
  readonly name?: string;
  /** Why it was left out. */
  readonly reason: string;
}

/** What `executeScript` resolves to. */
export interface ScriptResult {
  /** How many statements the script has, not counting the skipped ones. */
  readonly statements: number;
  /** The number of rows that its statements affected, in total. */
  readonly affectedRows: number;
  /** What `skipUnsupported` left out, in the script's order. */
  readonly skipped: readonly SkippedStatement[];
  /** How the loaded tables will behave differently than in MySQL, once for each collation. Absent if they will not. */
  readonly warnings?: readonly string[];
}

const FIELDS = {
  skipUnsupported: rules.boolean,
  openSource: rules.function,
  onProgress: rules.function,
  connection: rules.text,
};

export function checkScriptArguments(source: unknown, options: unknown): void {
  checkFields(options, FIELDS, 'the options of executeScript', 'INVALID_ARGUMENT');
  if (typeof source !== 'string' && typeof source !== 'function') throw notText(source);
}

export function notText(value: unknown): UnstaleError {
  const advice = value instanceof Uint8Array ? "bytes. Read the file with the encoding 'utf8'" : describeValue(value);
  return new UnstaleError(
    'INVALID_ARGUMENT',
    `A script must be a string, or a function that gives strings, but this is ${advice}.`,
  );
}
