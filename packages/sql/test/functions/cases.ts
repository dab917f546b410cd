import { readdirSync, readFileSync } from 'node:fs';
import { FIXTURES, outcomeOf } from './engines.js';

// A fixture has an expression a line, perhaps with the engines that refuse it, and under it MariaDB's value for each
// row of samples.sql. After adding expressions, `npx vitest run packages/sql/test/functions --update` fills those in.

const FOLDER = new URL('functions/', FIXTURES);

const PARAMETERS = {
  text: 'Café',
  two: 2,
  half: 2.5,
  day: '2024-02-29',
  moment: '2024-02-29 08:30:00',
  clock: '17:45:10',
  date: new Date('2024-03-15T08:30:00Z'),
  format: '"%W" \\ %D %M %Y, week %U/%X %l:%i%p.%f 100%% %q%',
  pattern: '\\bw.r|f.n|É$',
  layout: '%d.%m.%Y',
  offset: '+01:00',
  path: '$.a[1]',
};

export const families = readdirSync(FOLDER)
  .filter((file) => file.endsWith('.txt'))
  .map((file) => {
    const lines = readFileSync(new URL(file, FOLDER), 'utf8').split(/\r?\n/);
    const cases = lines.flatMap((line, at) => {
      if (!/^\S/.test(line)) return [];
      const [expression, note = ''] = line.split(' -- ');
      return [{ line, expression, note, expected: lines[at + 1].trim() }];
    });
    return { name: file.replace('.txt', ''), cases };
  });

/** As the fixtures have it: one value where all rows agree. */
export async function evaluate(db, expression) {
  const used = Object.entries(PARAMETERS).filter(([name]) => new RegExp(`:${name}\\b`).test(expression));
  const sql = `SELECT ${expression} AS value FROM samples ORDER BY id`;
  const { rows, error } = await outcomeOf(db, sql, used.length > 0 ? Object.fromEntries(used) : undefined);
  if (error) return { text: 'error', error };
  const values = rows.map(([value]) => JSON.stringify(value));
  return { text: new Set(values).size === 1 ? values[0] : values.join(' | ') };
}
