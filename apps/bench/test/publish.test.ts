import { copyFileSync, mkdtempSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';
import { format } from 'prettier';
import { expect, it, onTestFinished } from 'vitest';
import { drawChart } from '../src/report/chart.js';
import { figuresOf, publish, readRun } from '../src/report/publish.js';
import { rowsOf, summarize } from '../src/report/results.js';
import { SECTIONS } from '../src/rows/index.js';

const STORED_RUN = fileURLToPath(new URL('fixtures/run-v1.json', import.meta.url));

/** A copy of the real page, and a made-up run in which every contender scores `figure`. */
async function setUp(figure, sections = SECTIONS) {
  const docs = mkdtempSync(join(tmpdir(), 'unstale-publish-'));
  onTestFinished(() => rmSync(docs, { recursive: true }));
  copyFileSync(new URL('../../../docs/performance.md', import.meta.url), join(docs, 'performance.md'));
  const measure = (row) =>
    summarize(
      row,
      row.contenders.map(() => ({ rounds: [figure], details: { allocated: 1 } })),
    );
  const results = sections.map(({ title, rows }) => ({ title, rows: rows.map(measure) }));
  writeFileSync(join(docs, 'run.json'), JSON.stringify({ ...(await readRun(STORED_RUN)), sections: results }));
  return { docs, run: join(docs, 'run.json'), page: () => readFileSync(join(docs, 'performance.md'), 'utf8') };
}

it('replaces the figures, keeps the prose, and leaves the page as Prettier wants it', async () => {
  const { docs, run, page } = await setUp(4321);
  const prose = () => page().replace(/<!-- Start[^]*<!-- End/, '');
  const before = prose();
  await publish(run, docs);
  const once = page();
  await publish(run, docs);
  expect(page()).toBe(once);
  expect(prose()).toBe(before);
  expect(once).toMatch(/### Where Unstale is behind[^#]*Memory hit +\| lru-cache \+ JSON +\| +1.00× \| +≥ 2× \| SHORT/);
  expect(once).toContain('4.32k/s');
  expect(await format(once, { parser: 'markdown', singleQuote: true, printWidth: 120 })).toBe(once);
  expect(readFileSync(join(docs, 'performance.svg'), 'utf8')).toContain('Redis hit, 64 callers');
});

it('refuses a run with rows left out, and a file that is no run', async () => {
  const { docs, run, page } = await setUp(1, SECTIONS.slice(1));
  const before = page();
  await expect(publish(run, docs)).rejects.toThrow(/no complete figures for: memory-hit,/);
  await expect(publish(join(docs, 'performance.md'), docs)).rejects.toThrow('does not hold results in format 1');
  expect(page()).toBe(before);
});

it('reads results stored in format 1', async () => {
  const run = await readRun(STORED_RUN);
  expect(figuresOf(run)).toMatch(/\| Memory hit +\| Unstale +\| +[\d.]+[kM]\/s/);
  const chart = drawChart(rowsOf(run));
  expect(chart.match(/<rect x=/g)).toHaveLength(3);
  expect(chart).not.toContain('NaN');
});
