import { messageOf, UnstaleError } from '@unstale/core';

export interface Failure {
  readonly code: string;
  readonly message: string;
}

/** What a command found or did: `data` for programs, `lines` for people. With an `error`, the command fails. */
export interface Report {
  readonly data: object;
  readonly lines?: readonly string[];
  /** For a command that goes on after its report is printed. It settles when the command is over. */
  readonly running?: Promise<void>;
  readonly error?: Failure | undefined;
}

export function failureOf(error: unknown): Failure {
  return error instanceof UnstaleError
    ? { code: error.code, message: messageOf(error) }
    : { code: 'COMMAND_FAILED', message: messageOf(error) };
}

export function printReport({ data, lines = [], error }: Report, json: boolean): void {
  if (json) return void process.stdout.write(`${JSON.stringify({ ok: !error, ...data, error }, undefined, 2)}\n`);
  process.stdout.write(lines.map((line) => `${line}\n`).join(''));
  if (error) process.stderr.write(`error: ${error.message} (${error.code})\n`);
}
