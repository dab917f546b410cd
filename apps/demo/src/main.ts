import { existsSync, mkdirSync, statSync, writeFileSync } from 'node:fs';
import { dirname } from 'node:path';
import { fileURLToPath } from 'node:url';
import { messageOf } from '@unstale/core';
import { Command, InvalidArgumentError } from 'commander';
import { renderHtml } from './report/html.js';
import { outline } from './report/outline.js';
import { renderText } from './report/text.js';
import { runDemo, type DemoOptions } from './run-demo.js';
import { numberBetween } from './toolkit/arguments.js';
import { createScratchFolder } from './toolkit/scratch-folder.js';
import { clearProgress, userPath } from './toolkit/terminal.js';

const DEFAULT_REPORT = fileURLToPath(new URL('../../../reports/demo.html', import.meta.url));

const EXAMPLES = `
The query file holds SELECT statements in MySQL's syntax. Both comments are optional:
  -- name: film by id
  -- params: [42]
  SELECT title FROM film WHERE film_id = ?;

Examples:
  npm start
  npm start -- --backend redis://127.0.0.1:6379
  npm start -- --db shop.sqlite --queries queries.sql
  npm start -- --db postgres://reader@localhost/shop --queries queries.sql`;

/** Requires `.html`, so that a mistyped command cannot overwrite the database or the query file. */
function reportPath(text: string): string {
  const path = userPath(text);
  if (/\.html?$/i.test(path) && !(existsSync(path) && statSync(path).isDirectory())) return path;
  throw new InvalidArgumentError('Give the name of a file that ends in .html.');
}

async function main({ report = DEFAULT_REPORT, ...options }: DemoOptions & { report?: string }, command: Command) {
  if (options.db !== undefined && options.queries === undefined) {
    command.error('error: --db needs --queries FILE, the queries to run on that database. See --help for its form.');
  }
  const results = await runDemo(options, createScratchFolder('demo')).finally(clearProgress);
  const contents = outline(results);
  console.log(renderText(contents));
  mkdirSync(dirname(report), { recursive: true });
  writeFileSync(report, renderHtml(contents, results));
  console.log(`\nReport: ${report}`);
  if (contents.problems.length > 0) process.exitCode = 1;
}

await new Command('npm start --')
  .description('Times queries with and without caching, checks that the rows are the same, and writes an HTML report.')
  .option('--db <file-or-url>', 'a SQLite file, or a postgres:// or mysql:// URL; only read (default: a news site)')
  .option('--queries <file>', 'your own queries', (path) => (path === '-' ? path : userPath(path)))
  .option('--encoding <name>', "the query file's code page, if it is not Unicode")
  .option(
    '--backend <name-or-url>',
    'database, redis, memcached, null, or a redis:// or memcached:// URL',
    'transientMemory',
  )
  .option('--report <file>', 'where to write the report (default: reports/demo.html)', reportPath)
  .option('--seconds <seconds>', 'about how long to measure in all', numberBetween(0.1, 3600), 12)
  .option('--timeout <seconds>', 'when to give up on one query', numberBetween(0.1, 3600), 10)
  .addHelpText('after', EXAMPLES)
  .showHelpAfterError('See: npm start -- --help')
  .action(main)
  .parseAsync()
  .catch((error: unknown) => {
    console.error(`error: ${messageOf(error)}`);
    process.exitCode = 1;
  });
