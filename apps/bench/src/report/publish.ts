import { readFile, writeFile } from 'node:fs/promises';
import { join } from 'node:path';
import { UnstaleError } from '@unstale/core';
import { tableAsMarkdown, type Table } from '@unstale/demo';
import { readText } from '@unstale/files';
import { allRows } from '../rows/index.js';
import { drawChart } from './chart.js';
import { FORMAT_VERSION, rowsOf, type RowResult, type Run } from './results.js';
import { resultTable, shortfallTable, summaryLine } from './tables.js';

const BEGIN = '<!-- Start of the figures that `npm run bench -- --publish FILE` writes -->';
const END = '<!-- End of the figures -->';

const refusal = (reason: string) => new UnstaleError('CANNOT_PUBLISH', reason);

export async function readRun(path: string): Promise<Run> {
  const text = await readText(path);
  let run: Partial<Run> | null;
  try {
    run = JSON.parse(text) as Partial<Run> | null;
  } catch {
    run = null;
  }
  if (run?.formatVersion === FORMAT_VERSION && Array.isArray(run.sections)) return run as Run;
  throw refusal(`${path} does not hold results in format ${FORMAT_VERSION}. Give the file that npm run bench wrote.`);
}

function withoutEmptyColumns({ columns, rows, textColumns }: Table): Table {
  const kept = [...columns.keys()].filter((column) => rows.some((cells) => cells[column]));
  return {
    columns: kept.map((column) => columns[column]!),
    rows: rows.map((cells) => kept.map((column) => cells[column]!)),
    textColumns: textColumns.map((column) => kept.indexOf(column)),
  };
}

export function figuresOf(run: Run): string {
  const { machine } = run;
  const label = ({ title }: RowResult): string => title;
  const markdown = (table: Table): string => tableAsMarkdown(withoutEmptyColumns(table));
  const shortfalls = shortfallTable(rowsOf(run), label);
  const versions = Object.entries(machine.versions).map(([library, version]) => `${library} ${version}`);
  return [
    `Measured on ${run.date.slice(0, 10)} with Node ${machine.node} on ${machine.system}: ${machine.processor}, ` +
      `${machine.cores} cores, ${Math.round(machine.memoryBytes / 2 ** 30)} GiB, load ${machine.load.toFixed(1)} at ` +
      `the start. ${run.rounds} rounds of ${run.roundSeconds} s; the whole run took ${run.totalSeconds} s.`,
    `Libraries: ${versions.join(', ')}.`,
    summaryLine(rowsOf(run)),
    '![Throughput of Unstale as a multiple of each contender](performance.svg)',
    ...(shortfalls.rows.length > 0 ? ['### Where Unstale is behind', markdown(shortfalls)] : []),
    ...run.sections.flatMap(({ title, rows }) => [`### ${title}`, markdown(resultTable(rows, label))]),
  ].join('\n\n');
}

/** Replaces the figures and the chart in `docs`. Only a whole run will do, so that no row can be left out. */
export async function publish(path: string, docs: string): Promise<string> {
  const run = await readRun(path);
  const measured = rowsOf(run).filter(({ contenders }) => contenders.every(({ error }) => error === undefined));
  const missing = allRows().filter(({ id }) => !measured.some((row) => row.id === id));
  if (missing.length > 0) {
    const ids = missing.map(({ id }) => id).join(', ');
    throw refusal(`${path} has no complete figures for: ${ids}. Run npm run bench with no filter and every server.`);
  }

  const pagePath = join(docs, 'performance.md');
  const page = await readFile(pagePath, 'utf8');
  const [begin, end] = [page.indexOf(BEGIN), page.indexOf(END)];
  if (begin < 0 || end < begin) throw refusal(`${pagePath} needs the line ${BEGIN} and, after it, the line ${END}.`);
  await writeFile(pagePath, `${page.slice(0, begin)}${BEGIN}\n\n${figuresOf(run)}\n\n${page.slice(end)}`);
  await writeFile(join(docs, 'performance.svg'), drawChart(rowsOf(run)));
  return `Wrote ${pagePath} and its chart.`;
}
