// After a deliberate change: npx vitest run test/public-api.test.ts -u
import { beforeAll, expect, it } from 'vitest';
import { entryPoints, reportApi } from './support/api-report.js';

let report;
beforeAll(() => void (report = reportApi()), 300_000);

it.each([...entryPoints, 'supporting'])('the public API matches test/api/%s.txt', async (name) => {
  expect(report.declarations[name]).not.toBe('');
  await expect(report.declarations[name]).toMatchFileSnapshot(`api/${name}.txt`);
});

it('has TSDoc on every export, and on every member of a type that users can reach', () => {
  expect(report.undocumented).toEqual([]);
});
