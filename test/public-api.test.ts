// After a deliberate change: npx vitest run test/public-api.test.ts -u
import { beforeAll, expect, it } from 'vitest';
import { entryPoints, reportApi } from './support/api-report.js';

let report;
beforeAll(() => void (report = reportApi()), 300_000);

it.each([...entryPoints, 'supporting'])('the public API matches test/api/%s.txt', async (name) => {
  expect(report[name]).not.toBe('');
  await expect(report[name]).toMatchFileSnapshot(`api/${name}.txt`);
});
