import { describe, expect, it } from 'vitest';
import {
  formatBytes,
  formatDuration,
  formatRate,
  formatRatio,
  generateNews,
  median,
  percentile,
} from '../src/index.js';
import { seededRandom, spread, tableAsText, turnsOf, zipf } from '../src/index.js';

describe('statistics', () => {
  it('sorts by value, not as text', () => {
    expect(median([10, 9, 100])).toBe(10);
    expect(median([4, 1, 3, 2])).toBe(2.5);
    expect(percentile([...Array(200).keys()].reverse(), 0.99)).toBe(197);
    expect(spread([90, 100, 130])).toBe(0.2);
  });

  it('lets everyone go first in turn', () => {
    expect([0, 1, 2, 3].map((round) => turnsOf([...'abc'], round).join(''))).toEqual(['abc', 'bca', 'cab', 'abc']);
  });
});

it('draws the first Zipf rank twice as often as the second, and none out of range', () => {
  const draw = zipf(seededRandom(1), 10);
  const counts = Array(10).fill(0);
  for (let n = 0; n < 50_000; n++) counts[draw()]++;
  expect(counts).toHaveLength(10);
  expect(counts[0] / counts[1]).toBeCloseTo(2, 0.7);
  expect(counts[0] / counts[9]).toBeCloseTo(10, -0.3);
});

it('formats with three digits and the fitting unit', () => {
  expect([5e-8, 0.0009996, 0.0123, 75].map(formatDuration)).toEqual(['50.0 ns', '1.00 ms', '12.3 ms', '75.0 s']);
  expect([formatRate(1_234_567), formatBytes(12), formatBytes(16e6)]).toEqual(['1.23M/s', '12 B', '16.0 MB']);
  expect([0.456, 2, 12_345].map(formatRatio)).toEqual(['0.46×', '2.00×', '12,300×']);
});

it('aligns a table, and keeps control characters off the terminal', () => {
  const text = tableAsText({ columns: ['name', 'time'], rows: [['a\x1b[2Jb', '1'], ['c']], textColumns: [0] });
  expect(text.split('\n')).toEqual(['name    time', '──────  ────', 'a [2Jb     1', 'c']);
});

it('generates the same news every time, with every comment on an article', () => {
  const news = generateNews(50);
  expect(news).toEqual(generateNews(50));
  const articles = new Set(news.articles.map(({ uid }) => uid));
  expect(news.comments.filter(({ article_id }) => articles.has(article_id))).toHaveLength(150);
});
