import { MODE_NAMES, MODES, type TimedQuery } from '../results.js';
import { escapeMarkup, formatDuration } from '../toolkit/format.js';

const WIDTH = 880;
const [LEFT, RIGHT] = [200, 800];
const [TOP, BAR, GAP] = [28, 15, 16];
const LONGEST_LABEL = 26;

function shortened(name: string): string {
  const characters = [...name];
  return characters.length > LONGEST_LABEL ? `${characters.slice(0, LONGEST_LABEL - 1).join('')}…` : name;
}

/** A bar for each query and mode. The scale is logarithmic, as the times span several powers of ten. */
export function drawChart(results: readonly TimedQuery[]): string {
  const powers = results.flatMap(({ seconds }) => Object.values(seconds).map(Math.log10));
  const [low, high] = [Math.floor(Math.min(...powers) - 0.1), Math.max(...powers)];
  const x = (power: number): number => Math.round(LEFT + ((power - low) / (high - low)) * (RIGHT - LEFT));
  const groupHeight = MODES.length * BAR + GAP;
  const height = TOP + results.length * groupHeight - GAP / 2;

  const grid = Array.from({ length: Math.floor(high) - low + 1 }, (_, step) => low + step).map(
    (power) =>
      `<path class="grid" d="M${x(power)} ${TOP - 8}V${height}"/>` +
      `<text x="${x(power)}" y="12" text-anchor="middle">${formatDuration(10 ** power).replace(/\.0+/, '')}</text>`,
  );
  const groups = results.map(({ query, seconds }, index) => {
    const top = TOP + index * groupHeight;
    const bars = MODES.map((mode, line) => {
      const [y, end, time] = [top + line * BAR, x(Math.log10(seconds[mode])), formatDuration(seconds[mode])];
      return (
        `<rect class="${mode}" x="${LEFT}" y="${y}" width="${end - LEFT}" height="${BAR - 3}" rx="2">` +
        `<title>${escapeMarkup(query.name)}, ${MODE_NAMES[mode]}: ${time}</title></rect>` +
        `<text x="${end + 6}" y="${y + 10}">${time}</text>`
      );
    });
    const label = escapeMarkup(shortened(query.name));
    return `<text class="name" x="${LEFT - 12}" y="${top + (MODES.length * BAR) / 2 + 2}" text-anchor="end">${label}</text>${bars.join('')}`;
  });
  const legend = MODES.map((mode) => `<span><i class="${mode}"></i>${MODE_NAMES[mode]}</span>`).join('');
  return `<figure>
<figcaption>${legend}<em>Shorter is faster. Logarithmic scale.</em></figcaption>
<svg viewBox="0 0 ${WIDTH} ${height}" role="img" aria-label="The time of each query in each mode">
${[...grid, ...groups].join('\n')}
</svg>
</figure>`;
}
