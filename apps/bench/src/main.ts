import { mkdirSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '@unstale/core';
import { numberBetween, tableAsText, userPath } from '@unstale/demo';
import { Command } from 'commander';
import { publish } from './report/publish.js';
import { rowsOf } from './report/results.js';
import { shortfallTable, summaryLine } from './report/tables.js';
import { allRows, selectSections } from './rows/index.js';
import { runBenchmark } from './run-benchmark.js';

interface Options {
  readonly rounds: number;
  readonly seconds: number;
  readonly json?: string;
  readonly sakila?: string;
  readonly profile?: string;
  readonly publish?: string;
  readonly list?: boolean;
}

const inRepository = (path: string): string => fileURLToPath(new URL(`../../../${path}`, import.meta.url));

async function main(filters: string[], options: Options): Promise<void> {
  if (options.list) {
    const rows = allRows().map(({ id, title }) => [id, title]);
    return console.log(tableAsText({ columns: ['row', 'work'], rows, textColumns: [0, 1] }));
  }
  if (options.publish) return console.log(await publish(options.publish, inRepository('docs')));

  const sections = selectSections(filters);
  // A run of a few rows does not replace the results of a whole one.
  const path = options.json ?? inRepository(`reports/${filters.length > 0 ? 'bench-rows' : 'bench'}.json`);
  mkdirSync(dirname(path), { recursive: true });
  const run = await runBenchmark(sections, options);

  const rows = rowsOf(run);
  const shortfalls = shortfallTable(rows, ({ id }) => id);
  if (shortfalls.rows.length > 0) console.log(`Where Unstale is behind\n\n${tableAsText(shortfalls)}\n`);
  console.log(summaryLine(rows));
  writeFileSync(path, `${JSON.stringify(run, undefined, 2)}\n`);
  console.log(`Took ${run.totalSeconds} s. The results are in ${path}`);
  const failed = rows.some((row) => row.contenders.some(({ error, isSkipped }) => error !== undefined && !isSkipped));
  if (failed) process.exitCode = 1;
}

await new Command('npm run bench --')
  .description('Measures Unstale beside its peers and the bare clients, on servers that it starts itself.')
  .argument('[rows...]', "a row's id, or a part of several (default: all rows)")
  .option('--list', 'list the rows')
  .option('--rounds <count>', 'rounds for each contender', numberBetween(5, 100, 'whole number'), 11)
  .option('--seconds <seconds>', 'the length of a round', numberBetween(0.001, 10), 0.1)
  .option('--json <file>', 'where to write the results (default: in reports/)', userPath)
  .option('--sakila <file>', 'a SQLite copy of Sakila for the result-cache row (default: generated data)', userPath)
  .option('--profile <folder>', 'write a CPU profile of each contender there', userPath)
  .option('--publish <file>', "measure nothing; put a whole run's results into docs/performance.md", userPath)
  .addHelpText(
    'after',
    '\nExamples:\n  npm run bench -- memory-hit\n  npm run bench -- redis --profile reports/profiles',
  )
  .action(main)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = 1;
  });
