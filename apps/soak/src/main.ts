import { Argument, Command } from 'commander';
import { clearProgress, formatCount, numberBetween, showProgress } from '@unstale/demo';
import { isInstalled } from '@unstale/testing';
import { runScenario, type RunOptions } from './run/run-scenario.js';
import { summarize, type Result } from './run/summary.js';
import { complaintsAbout } from './run/verdict.js';
import { scenarios } from './scenarios.js';
import type { Counts } from './worker/counters.js';

const command = new Command('npm run soak --')
  .description('Four processes read, load and invalidate under injected faults, while every answer is checked.')
  .addArgument(new Argument('[scenarios...]', 'all of them by default').choices(scenarios.map(({ name }) => name)))
  .option('--operations <count>', 'for each scenario', numberBetween(1, 1e10, 'whole number'), 1_000_000)
  .option('--seconds <limit>', 'after which a scenario is given up, and fails', numberBetween(1, 1e6), 1800)
  .option('--seed <number>', "for the workers' choices", numberBetween(0, 1e6, 'whole number'), 1)
  .option('--json', 'print the results as JSON')
  .parse();
const options = command.opts<RunOptions & { json?: true }>();
const chosen = scenarios.filter(({ name }) => command.args.length === 0 || command.args.includes(name));

// An ordinary exit lets each run remove its folder.
for (const signal of ['SIGINT', 'SIGTERM']) process.once(signal, () => process.exit(130));

const results: Result[] = [];
for (const scenario of chosen) {
  if (!isInstalled(...scenario.needs)) continue;
  const onProgress = ({ operations, stale, wrong, hung }: Counts) =>
    showProgress(
      `${scenario.name}: ${formatCount(operations)} operations, ${stale} stale, ${wrong} wrong, ${hung} hung`,
    );
  const outcome = await runScenario(scenario, { ...options, onProgress });
  results.push({ scenario, outcome, complaints: complaintsAbout(outcome, scenario.expectStale) });
}
clearProgress();

const records = results.map(({ scenario, outcome, complaints }) => ({ name: scenario.name, ...outcome, complaints }));
console.log(options.json ? JSON.stringify(records, undefined, 2) : summarize(results));
process.exitCode = results.length === 0 || results.some(({ complaints }) => complaints.length > 0) ? 1 : 0;
