import { Console } from 'node:console';
import { CommanderError } from 'commander';
import { failureOf, printReport, type Report } from './output/report.js';
import { createProgram } from './program.js';

const FAILED = 1;
const BAD_USAGE = 2;

/** Runs the command in `process.argv`, and ends the process even if the configuration file left something open. */
export function runAndExit(version: string): void {
  // Ignore EPIPE, so that piping into `head` cannot abort an import or a flush.
  for (const stream of [process.stdout, process.stderr]) stream.on('error', (error) => reportWriteError(error));
  // Standard output is for the result alone, whatever the configuration file or a warm-up logs.
  globalThis.console = new Console(process.stderr);
  void run(process.argv.slice(2), version).then(async (code) => {
    await Promise.all([process.stdout, process.stderr].map((stream) => new Promise((done) => stream.write('', done))));
    process.exit(code || process.exitCode);
  });
}

async function run(args: string[], version: string): Promise<number> {
  const json = args.includes('--json');
  let report: Report | undefined;
  try {
    const program = createProgram(version, (result) => (report = result));
    await Promise.race([program.parseAsync(args, { from: 'user' }), whenStuck()]);
  } catch (error) {
    if (error instanceof CommanderError) return usageExit(error, json);
    report = { data: {}, error: failureOf(error) };
  }
  printReport(report!, json);
  await report!.running?.catch((error: unknown) =>
    printReport((report = { data: {}, error: failureOf(error) }), false),
  );
  return report!.error ? FAILED : 0;
}

/** Without this, a promise that nothing can settle would end the process in silence, with exit code 0. */
async function whenStuck(): Promise<never> {
  await new Promise((resolve) => process.once('beforeExit', resolve));
  throw new Error('The command cannot finish: a warm-up or the configuration waits for a promise that never settles.');
}

/** Commander has already printed the help, the version or its complaint. */
function usageExit(error: CommanderError, json: boolean): number {
  if (error.exitCode === 0) return 0;
  const message =
    error.code === 'commander.help' ? 'Name a command.' : failureOf(error).message.replace(/^error: /, '');
  if (json) printReport({ data: {}, error: { code: 'INVALID_USAGE', message } }, true);
  return BAD_USAGE;
}

function reportWriteError(error: unknown): void {
  if ((error as NodeJS.ErrnoException).code === 'EPIPE' || process.exitCode === FAILED) return;
  process.exitCode = FAILED;
  process.stderr.write(`error: The output could not be written: ${failureOf(error).message}\n`);
}
