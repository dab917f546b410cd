import { redact } from '@unstale/core';
import { Command, InvalidArgumentError, Option } from 'commander';
import type { Options } from './commands/options.js';
import type { Report } from './output/report.js';

type Handler = (options: Options, args: string[]) => Promise<Report>;

const DIALECTS = ['sqlite', 'postgres', 'mysql', 'oracle', 'mssql'];

/** An empty list is refused, so that an unset shell variable cannot widen a flush to every cache. */
function commaList(text: string, earlier: string[] = []): string[] {
  const items = text.split(',').map((item) => item.trim());
  if (items.every((item) => item === '')) throw new InvalidArgumentError('It names nothing.');
  return [...earlier, ...items.filter(Boolean)];
}

function portNumber(text: string): number {
  if (/^\d+$/.test(text) && Number(text) <= 65_535) return Number(text);
  throw new InvalidArgumentError('It is a whole number from 0 to 65535.');
}

const groups = (flags: string, description: string) => new Option(flags, description).argParser(commaList);
const encoding = () => new Option('--encoding <name>', 'the code page of a legacy file, such as windows-1252');

/** A command's code is imported when it runs, so that none pays for another's libraries. */
export function createProgram(version: string, onReport: (report: Report) => void): Command {
  const program = new Command('unstale')
    .description('Operates the caches and the database that unstale.config describes.')
    .version(version)
    .option('-c, --config <file>', 'the configuration (default: the nearest unstale.config.ts, .js, .mjs or .json)')
    .option('--json', 'print the result as one JSON object')
    .configureHelp({ showGlobalOptions: true })
    .configureOutput({ outputError: (text, write) => write(redact(text)) })
    .showHelpAfterError('Add --help for the usage.')
    .exitOverride();

  function command(name: string, description: string, load: () => Promise<Handler>): Command {
    const added = program.command(name).description(description);
    return added.action(async () => {
      const args = (added.processedArgs as (string | string[] | undefined)[]).flatMap((given) => given ?? []);
      onReport(await (await load())(added.optsWithGlobals<Options>(), args));
    });
  }
  const maintenance = () => import('./commands/cache-maintenance.js');

  command('cache:flush', 'invalidate every entry', async () => (await maintenance()).flush)
    .argument('[names...]', 'the caches, separated by spaces or commas (default: all)', commaList)
    .addOption(groups('-g, --group <group>', 'the caches of this group'))
    .addOption(groups('--groups <groups>', '').hideHelp());

  command('cache:flushtags', 'invalidate the entries with any of the tags', async () => (await maintenance()).flushTags)
    .argument('<tags...>', 'the tags, separated by spaces or commas', commaList)
    .addOption(groups('-g, --groups <groups>', 'only in the caches of these groups, separated by commas'))
    .addOption(groups('--group <group>', '').hideHelp());

  command(
    'cache:warmup',
    "run the extensions' warm-ups",
    async () => (await import('./commands/cache-warmup.js')).warmup,
  ).addOption(groups('-g, --group <group>', 'only for the caches of this group'));

  command(
    'cache:gc',
    'free the space of expired and flushed entries',
    async () => (await maintenance()).collectGarbage,
  );

  command(
    'cache:list',
    'show each cache, whether it answers, and where its settings come from',
    async () => (await import('./commands/cache-list.js')).list,
  ).option('--check', 'fail if a backend does not answer');

  command(
    'sql:translate',
    "print MySQL statements in another engine's SQL",
    async () => (await import('./commands/sql-translate.js')).translate,
  )
    .argument('[file]', 'the statements (default: standard input)')
    .addOption(new Option('--to <dialect>', 'the engine').choices(DIALECTS).makeOptionMandatory())
    .addOption(encoding());

  command(
    'db:import',
    'load a MySQL dump into the database',
    async () => (await import('./commands/db-import.js')).importDump,
  )
    .argument('<file>', 'the dump, or - for standard input')
    .option('--url <url>', 'the database (default: "database" in the configuration)')
    .option('--connection <name>', 'one of the configured "connections"')
    .option('--skip-unsupported', 'skip and list what cannot be ported, such as procedures and triggers')
    .addOption(encoding())
    .option('-q, --quiet', 'show no progress');

  command('serve', 'browse and edit the database in a browser', async () => (await import('./commands/serve.js')).serve)
    .option('--url <url>', 'the database (default: "database" in the configuration)')
    .option('--port <number>', 'the port on 127.0.0.1 (default: any free one)', portNumber);

  return program;
}
