import fc from 'fast-check';
import { expect, it } from 'vitest';
import { readChangeLine, readTuples } from '../src/postgres/decoding.js';

const text = fc
  .array(fc.constantFrom('a', ' ', "'", '"', '[', ']:', '.', '\n', 'é', 'null', ' new-tuple: '), { minLength: 1 })
  .map((parts) => parts.join(''));
const quote = (value, mark) => mark + value.replaceAll(mark, mark + mark) + mark;
const row = fc.uniqueArray(fc.tuple(text, fc.option(text)), { minLength: 1, selector: ([name]) => name });
const print = (fields, type) =>
  fields
    .map(([name, value]) => ` ${quote(name, '"')}[${type}]:${value === null ? 'null' : quote(value, "'")}`)
    .join('');

it('reads back any names and values', () => {
  const type = fc.oneof(
    fc.constantFrom('text', 'integer[]', 'character varying'),
    text.map((name) => quote(name, '"')),
  );
  fc.assert(
    fc.property(text, type, row, row, (name, typeName, before, after) => {
      const table = `public.${quote(name, '"')}`;
      const line = `table ${table}: UPDATE: old-key:${print(before, typeName)} new-tuple:${print(after, typeName)}`;
      const change = readChangeLine(line);
      expect(change).toMatchObject({ table, action: 'UPDATE' });
      expect(readTuples(line, change.offset)).toEqual([new Map(before), new Map(after)]);
    }),
    { seed: 1, numRuns: 300 },
  );
});

it.each([' (no-tuple-data)', " a[text]:'cut", ' a[text'])('gives no tuples for%s', (rest) => {
  expect(readTuples(rest, 0)).toBeUndefined();
});
