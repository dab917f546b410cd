import { expect, it } from 'vitest';
import { renderHtml } from '../src/report/html.js';
import { outline } from '../src/report/outline.js';
import { renderText } from '../src/report/text.js';

const timed = (name, seconds = {}, rest = {}) => ({
  query: { name, sql: `SELECT '${name}'`, params: [name] },
  seconds: { uncached: 1e-4, preparing: 5e-5, statement: 1e-5, bare: 8e-6, result: 1e-6, ...seconds },
  ...{ rowCount: 1, isRepeatable: true, wasCached: true, fingerprint: '', differing: [], ...rest },
});
const results = (queries, rest = {}) => ({
  database: 'a.db',
  isOwnDatabase: false,
  backend: 'database',
  queries,
  failures: [],
  ...rest,
});
const textOf = (queries, rest?) => renderText(outline(results(queries, rest)));

it('gives ratios, and finds no fault where caching helps', () => {
  const text = textOf([timed('fast')]);
  expect(text).toMatch(
    /fast +1 +100 µs +50.0 µs +\(2.0+×\) +10.0 µs +\(10.0×\) +8.00 µs +\(12.5×\) +1.00 µs +\(100×\)/,
  );
  expect(text).toContain('same rows for 1 of 1 query');
  expect(text).not.toMatch(/does not help|Problems/);
});

it('says where caching does not help', () => {
  const text = textOf([
    timed('heavy', { statement: 0.99e-4 }),
    timed('light', { result: 5e-5 }),
    timed('random', {}, { isRepeatable: false, wasCached: false }),
    timed('huge', {}, { wasCached: false }),
  ]);
  expect(text).toContain('The statement cache does not help "heavy":');
  expect(text).toContain('The result cache does not help "light": the database answers');
  expect(text).toContain('"random": rows that depend on the time or on chance');
  expect(text).toContain('"huge": the backend did not keep the rows');
});

it('counts different rows, stale rows and a stale page as problems', () => {
  const run = { hitRate: 0.5, speedUp: 0.9 };
  const site = {
    page: { built: 1, cached: 0.1, isFreshAfterEdit: false },
    mixed: [{ reads: 90, writes: 10, byTable: run, byRow: run, perfectHitRate: 0.6, staleRows: 2 }],
  };
  const firstExecutions = {
    backend: 'database',
    parsed: { empty: 1, filled: 0 },
    queries: [{ name: 'a', empty: 2, filled: 1, hasSameRows: false }],
  };
  const contents = outline(results([timed('a', {}, { differing: ['bare driver'] })], { site, firstExecutions }));
  expect(contents.problems).toEqual([
    expect.stringContaining('"a" gave different rows with: bare driver'),
    expect.stringContaining('different rows in a new process'),
    'The cached page was stale after an edit.',
    'The mixed workload read stale rows.',
  ]);
  expect(renderText(contents)).toContain('At 10% writes the result cache does not help');
});

it('warns of a busy machine in the terminal and in the page', () => {
  const all = results([timed('a')], { busyWarning: 'This machine is busy.' });
  for (const report of [renderText(outline(all)), renderHtml(outline(all), all)]) expect(report).toContain('is busy');
});

it("writes a page that loads nothing and in which users' text stays text", () => {
  const hostile = '"><img src=x><script>alert(1)</script>';
  const all = results([timed(hostile), { query: { name: hostile, sql: hostile }, error: hostile }], {
    database: hostile,
  });
  const html = renderHtml(outline(all), all);
  expect(html).not.toMatch(/<img|<script|<link|https?:|url\(/);
  expect(html).toContain('&#60;script&#62;');
  expect(html.match(/<rect /g)).toHaveLength(5);
  expect(html).not.toMatch(/NaN|undefined/);
});
