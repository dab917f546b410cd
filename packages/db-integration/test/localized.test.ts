import fc from 'fast-check';
import { expect, test } from 'vitest';
import { standardize } from '../src/typing/localized.ts';

const read = (text, kind, locales) => {
  const result = standardize(text, kind, locales.split(' '));
  return result.value ?? result.problem;
};

test.each([
  ['2,99', 'number', 'de', '2.99'],
  ['2.99', 'number', 'de', '2.99'],
  ['2,99', 'number', 'en', 'invalidNumber'],
  ['1,000', 'number', 'en', '1000'],
  ['0,990', 'number', 'en', 'invalidNumber'],
  ['1,000', 'number', 'de', '1.000'],
  ['1.000', 'number', 'de', 'ambiguousValue'],
  ['1,000', 'number', 'de en', 'ambiguousValue'],
  ['-1 234,5', 'number', 'fr', '-1234.5'],
  ["1'234.5", 'number', 'de-ch', '1234.5'],
  ['12,34,567', 'number', 'en-in', '1234567'],
  ['9007199254740993', 'number', 'de', '9007199254740993'],
  ['12abc', 'number', 'en', 'invalidNumber'],
  ['1.5', 'number', 'xx-_', '1.5'],
  ['03/04/2026', 'date', 'en-us', '2026-03-04'],
  ['03/04/2026', 'date', 'en-gb', '2026-04-03'],
  ['03/04/2026', 'date', 'en', 'ambiguousValue'],
  ['21/12/2026', 'date', 'en', '2026-12-21'],
  ['21.12.2026', 'date', 'en-gb', 'invalidDate'],
  ['21.12.26', 'date', 'de', 'invalidDate'],
  ['30.02.2026', 'date', 'de', 'invalidDate'],
  ['1.2.2026, 9:05', 'datetime', 'de', '2026-02-01 09:05:00'],
  ['1/2/2026 12:30 AM', 'datetime', 'en-us', '2026-01-02 00:30:00'],
  ['2026-01-02T10:00', 'datetime', 'de', '2026-01-02 10:00:00'],
  ['2026-01-02 25:00', 'datetime', 'de', 'invalidDatetime'],
])('%s as a %s in %s is %s', (text, kind, locales, expected) => expect(read(text, kind, locales)).toBe(expected));

test('what a locale writes is read as the same value or refused as ambiguous, never as another', () => {
  const locale = fc.constantFrom(...'en en-US en-GB en-IN de de-CH de-AT fr es it nl pl sv ja ko hu pt-BR'.split(' '));
  const day = fc.date({ min: new Date('1900-01-01'), max: new Date('2100-01-01'), noInvalidDate: true });
  const property = fc.property(
    locale,
    fc.integer({ min: 0 }),
    fc.constantFrom(1, 100, 1000),
    day,
    (code, digits, scale, date) => {
      const number = read((digits / scale).toLocaleString(code), 'number', code);
      if (number !== 'ambiguousValue') expect(Number(number)).toBe(digits / scale);
      expect([date.toISOString().slice(0, 10), 'ambiguousValue']).toContain(
        read(date.toLocaleDateString(code, { timeZone: 'UTC' }), 'date', code),
      );
    },
  );
  fc.assert(property, { seed: 20, numRuns: 400 });
});
