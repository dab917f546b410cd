import { checkFields, describeValue, rules, UnstaleError } from '@unstale/core';

/** The text, or a function that gives it in pieces. That is called twice: to check the script, and to run it. */
export type ScriptSource = string | (() => AsyncIterable<string> | Iterable<string>);

export interface ScriptOptions {
  /** Leaves out what the engine cannot take, such as triggers and procedures, and lists it in `skipped`. */
  skipUnsupported?: boolean;
  /** Called after each statement. */
  onProgress?: (progress: ScriptProgress) => void;
}

export interface ScriptProgress {
  readonly phase: 'checking' | 'running';
  /** How many statements this phase is through with. */
  readonly statements: number;
  /** How many there are. Known while running. */
  readonly total?: number;
}

export interface SkippedStatement {
  readonly line: number;
  /** Its opening words, such as `CREATE TRIGGER`. */
  readonly kind: string;
  readonly name?: string;
  readonly reason: string;
}

export interface ScriptResult {
  /** How many statements the script has, less the skipped ones. */
  readonly statements: number;
  readonly affectedRows: number;
  readonly skipped: readonly SkippedStatement[];
}

const FIELDS = { skipUnsupported: rules.boolean, onProgress: rules.function, connection: rules.text };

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
