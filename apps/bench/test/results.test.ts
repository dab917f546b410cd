import { UnstaleError } from '@unstale/core';
import { describe, expect, it } from 'vitest';
import { runRow } from '../src/harness/run-row.js';
import { summarize } from '../src/report/results.js';
import { shortfallTable, summaryLine } from '../src/report/tables.js';
import { allRows, selectSections } from '../src/rows/index.js';

const row = (unit, targets, rest = {}) => ({
  ...{ id: 'row', title: 'Row', unit, ...rest },
  contenders: [undefined, ...targets].map((target, index) => ({ name: `c${index}`, target, open: undefined })),
});
const verdicts = ({ contenders }) => contenders.slice(1).map(({ verdict }) => verdict);
const measured = (...figures) => figures.map((figure) => ({ rounds: [figure * 9, figure, figure / 2] }));

describe('summarize', () => {
  it('judges medians against targets, and shows a loss where there is none', () => {
    const result = summarize(
      row('rate', [{ atLeast: 2 }, { atLeast: 2 }, undefined, undefined]),
      measured(100, 50, 51, 99, 101),
    );
    expect(verdicts(result)).toEqual(['met', 'short', 'ahead', 'lost']);
    expect(shortfallTable([result], ({ id }) => id).rows).toEqual([
      ['row', 'c2', '1.96×', '≥ 2×', 'SHORT'],
      ['row', 'c4', '0.99×', '', 'LOST'],
    ]);
    expect(summaryLine([result])).toBe('Targets met: 1 of 2. Other comparisons lost: 1 of 2.');
  });

  it('takes less time for better', () => {
    const result = summarize(row('seconds', [{ atMost: 2 }, { atMost: 2 }, undefined]), measured(10, 5, 4, 11));
    expect(verdicts(result)).toEqual(['met', 'short', 'ahead']);
  });

  it('is short when memory grows too fast, though time does not', () => {
    const growth = row('seconds', [{ atMost: 10 }], { boundsAllocation: true });
    const run = (allocated) =>
      summarize(growth, [
        { rounds: [9], details: { allocated } },
        { rounds: [1], details: { allocated: 1 } },
      ]);
    expect([run(10), run(11)].flatMap(verdicts)).toEqual(['met', 'short']);
  });
});

describe('runRow', () => {
  function contenders(failure?) {
    const [turns, closed] = [[], []];
    const start = (index) => ({
      ready: Promise.resolve(),
      async round() {
        turns.push(index);
        if (failure && index === 1) throw failure;
        return 10 - index;
      },
      details: async () => ({ p99: index }),
      close: async () => void closed.push(index),
    });
    return { turns, closed, start };
  }

  it('interleaves the contenders', async () => {
    const { turns, start } = contenders();
    const result = await runRow(row('rate', [undefined, undefined]), 3, start);
    expect(turns.join('')).toBe('012120201');
    expect(result.contenders[2]).toMatchObject({ rounds: [8, 8, 8], median: 8, ratio: 1.25, p99: 2 });
  });

  it.each([
    [new Error('Wrong value.'), 'FAILED: Wrong value.'],
    [new UnstaleError('SERVER_NOT_INSTALLED', 'Install it.'), 'skipped: Install it.'],
  ])('reports one that fails, goes on with the others, and closes all', async (failure, remark) => {
    const { closed, start } = contenders(failure);
    const result = await runRow(row('rate', [{ atLeast: 1 }, undefined]), 5, start);
    expect(verdicts(result)).toEqual([undefined, 'ahead']);
    expect(shortfallTable([result], ({ id }) => id).rows).toEqual([['row', 'c1', '', '≥ 1×', remark]]);
    expect(closed).toEqual([0, 1, 2]);
  });
});

describe('selectSections', () => {
  const ids = (...filters) => selectSections(filters).flatMap(({ rows }) => rows.map(({ id }) => id));

  it('picks one row by its id, and several by a part of it', () => {
    for (const { id } of allRows()) expect(ids(id)).toEqual([id]);
    expect(ids('-64', 'held')).toEqual(['redis-hit-64', 'memcached-hit-64', 'held']);
    expect(ids()).toHaveLength(allRows().length);
  });

  it('refuses a filter that matches nothing', () => expect(() => ids('redis', 'reddis')).toThrow(/"reddis".*--list/));
});
