import { dirname, resolve } from 'node:path';
import { UnstaleError } from '@unstale/core';
import { createDatabase, type Database, InvalidationError } from '@unstale/dbal';
import { openText, type TextSource } from '@unstale/files';
import { createCacheManager } from '@unstale/manager';
import { Progress } from '../output/progress.js';
import { failureOf, type Report } from '../output/report.js';
import { count } from '../output/text.js';
import { IN_OTHER_PROCESS, isInProcess } from './caches.js';
import { databaseOptions } from './database-options.js';
import { runAndClose } from './run-and-close.js';
import type { Options } from './options.js';
import { optionalConfig, sqlTextOptions } from './sql-input.js';

/** Goes through the application's caches, so that rows which it has cached are invalidated. */
export async function importDump(options: Options, [file]: string[]): Promise<Report> {
  const config = await optionalConfig(options);
  const database = databaseOptions(config, options);
  const caches = createCacheManager(config);
  return runAndClose(caches, async () => {
    const source = await openText(file!, sqlTextOptions(options));
    return runAndClose(source, () => {
      const db = createDatabase({ ...database, caches, follow: false });
      const rows = caches.describe().find(({ name }) => name === database.resultCache);
      const note =
        rows && isInProcess(rows) ? `Cache "${rows.name}" was not invalidated: ${IN_OTHER_PROCESS}.` : undefined;
      return runAndClose(db, () => load(db, source, file!, options, note));
    });
  });
}

async function load(
  db: Database,
  source: TextSource,
  file: string,
  options: Options,
  note: string | undefined,
): Promise<Report> {
  const progress = options.quiet ? undefined : new Progress();
  let bytesRead = 0;
  try {
    const result = await db.executeScript(() => source.chunks((bytes) => (bytesRead = bytes)), {
      connection: options.connection,
      skipUnsupported: options.skipUnsupported,
      openSource: (path, parents) => () => readSourced([file, ...parents, path], options),
      onProgress: ({ statements, total }) =>
        total ? progress?.show('Importing', statements / total) : progress?.show('Checking', bytesRead / source.size),
    });
    const { statements, affectedRows, skipped, warnings = [] } = result;
    // A failed `mysqldump | unstale db:import -` must not look like a finished import.
    if (statements + skipped.length === 0) {
      throw new UnstaleError('INVALID_USAGE', `There is no statement in ${source.name}. Check the dump.`);
    }
    const lines = [
      `Imported ${source.name}: ${count(statements, 'statement')}, ${count(affectedRows, 'row')}.`,
      ...skipped.map(
        ({ line, file, kind, name, reason }) =>
          `Skipped line ${line}${file ? ` of ${file}` : ''}, ${name ?? kind}: ${reason}`,
      ),
      ...warnings,
      ...(note ? [note] : []),
    ];
    return { data: { ...result, note }, lines };
  } catch (error) {
    const { code, message } = failureOf(error);
    if (error instanceof InvalidationError) {
      // The library would retry, but this process is about to end.
      const advice = 'Do not repeat the import: run "unstale cache:flush" once the cache answers.';
      return {
        data: error.result as object,
        error: { code, message: `The dump was imported, but cached rows were not invalidated. ${advice}` },
      };
    }
    return { data: {}, error: { code, message: message.replace('set skipUnsupported', 'add --skip-unsupported') } };
  } finally {
    progress?.end();
  }
}

/** The file of a `source` line. Each path is relative to the file before it. */
async function* readSourced(paths: readonly string[], options: Options): AsyncGenerator<string> {
  const source = await openText(
    paths.reduce((parent, path) => resolve(dirname(parent), path)),
    sqlTextOptions(options),
  );
  try {
    yield* source.chunks();
  } finally {
    await source.close();
  }
}
