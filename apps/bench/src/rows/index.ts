import { UnstaleError } from '@unstale/core';
import type { Row, Section } from '../harness/row.js';
import { flushRows } from './flush-rows.js';
import { growthRows } from './growth-rows.js';
import { firstReadRows, hitRows, sizeRows } from './hit-rows.js';
import { memoryRows } from './memory-rows.js';
import { sqlRows } from './sql-rows.js';
import { mixRows, writeRows } from './write-rows.js';

export const SECTIONS: readonly Section[] = [
  { title: 'Hits', rows: hitRows },
  { title: 'SQL', rows: sqlRows },
  { title: 'Small and large values', rows: sizeRows },
  { title: 'First reads', rows: firstReadRows },
  { title: 'Writes and misses', rows: writeRows },
  { title: 'A realistic mix', rows: mixRows },
  { title: 'Tag flushes', rows: flushRows },
  { title: 'Bounded memory', rows: memoryRows },
  { title: 'Growth at ten times the size', rows: growthRows },
];

export const allRows = (): Row[] => SECTIONS.flatMap(({ rows }) => rows);

/** A filter that is a row's id picks that row alone; any other picks the rows whose id contains it. */
export function selectSections(filters: readonly string[]): Section[] {
  const ids = allRows().map(({ id }) => id);
  const picked = filters.flatMap((filter) => {
    const matches = ids.includes(filter) ? [filter] : ids.filter((id) => id.includes(filter));
    if (matches.length > 0) return matches;
    throw new UnstaleError('UNKNOWN_ROW', `No row matches "${filter}". See them all with: npm run bench -- --list`);
  });
  return SECTIONS.map(({ title, rows }) => ({
    title,
    rows: rows.filter(({ id }) => filters.length === 0 || picked.includes(id)),
  })).filter(({ rows }) => rows.length > 0);
}
