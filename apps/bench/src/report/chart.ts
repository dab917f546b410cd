import { escapeMarkup, formatRatio } from '@unstale/demo';
import type { RowResult } from './results.js';

const WIDTH = 860;
const [PLOT_LEFT, PLOT_RIGHT] = [480, 800];
const [TOP, LINE, GAP] = [84, 20, 8];
const [MET, SHORT, INK, FAINT] = ['#1f7a8c', '#d1495b', '#1c2430', '#5c6675'];

const text = (x: number, y: number, content: string, attributes = ''): string =>
  `<text x="${x.toFixed(1)}" y="${y}" ${attributes}>${escapeMarkup(content)}</text>`;

/** Unstale's throughput as a multiple of each contender that has a target, on a logarithmic scale. */
export function drawChart(results: readonly RowResult[]): string {
  const groups = results
    .filter(({ unit }) => unit === 'rate')
    .map(({ title, contenders }) => ({
      title,
      bars: contenders.flatMap(({ name, ratio, target, verdict }) =>
        ratio !== undefined && target && 'atLeast' in target ? [{ name, ratio, goal: target.atLeast, verdict }] : [],
      ),
    }))
    .filter(({ bars }) => bars.length > 0);
  const powers = groups.flatMap(({ bars }) => bars.flatMap(({ ratio, goal }) => [ratio, goal].map(Math.log10)));
  const [low, high] = [Math.min(0, ...powers) - 0.15, Math.max(1, ...powers)];
  const x = (ratio: number): number =>
    PLOT_LEFT + ((Math.log10(ratio) - low) / (high - low)) * (PLOT_RIGHT - PLOT_LEFT);

  const elements: string[] = [];
  let y = TOP;
  for (const { title, bars } of groups) {
    elements.push(
      `<path d="M16 ${y - GAP / 2}H${WIDTH - 16}" stroke="#eceff3"/>`,
      text(16, y + 14, title, 'font-weight="600"'),
    );
    for (const { name, ratio, goal, verdict } of bars) {
      const [left, width] = [Math.min(x(1), x(ratio)), Math.max(1, Math.abs(x(ratio) - x(1)))];
      const colour = verdict === 'met' ? MET : SHORT;
      elements.push(
        text(PLOT_LEFT - 8, y + 14, name, `text-anchor="end" fill="${FAINT}"`),
        `<rect x="${left.toFixed(1)}" y="${y + 4}" width="${width.toFixed(1)}" height="12" fill="${colour}"/>`,
        `<path d="M${x(goal).toFixed(1)} ${y + 1}v18" stroke="${INK}" stroke-width="2"/>`,
        text(Math.max(left + width, x(goal)) + 6, y + 14, formatRatio(ratio), `fill="${colour}" font-weight="600"`),
      );
      y += LINE;
    }
    y += GAP;
  }

  const grid = Array.from({ length: Math.floor(high) + 1 }, (_, power) => 10 ** power).flatMap((ratio) => [
    `<path d="M${x(ratio).toFixed(1)} ${TOP - 6}V${y}" stroke="${ratio === 1 ? FAINT : '#dde2e8'}"/>`,
    text(x(ratio), TOP - 12, `${ratio}×`, `text-anchor="middle" fill="${FAINT}"`),
  ]);
  return [
    `<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 ${WIDTH} ${y + 12}" width="${WIDTH}" role="img"`,
    `  font-family="system-ui, Helvetica, Arial, sans-serif" font-size="12" fill="${INK}">`,
    '<title>Throughput of Unstale as a multiple of each contender</title>',
    '<rect width="100%" height="100%" fill="#fff"/>',
    text(16, 28, 'Throughput of Unstale as a multiple of each contender', 'font-size="16" font-weight="600"'),
    text(16, 48, 'Logarithmic scale. The dark mark is the target; a red bar is short of it.', `fill="${FAINT}"`),
    ...grid,
    ...elements,
    '</svg>\n',
  ].join('\n');
}
