import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { afterAll, beforeAll, describe } from 'vitest';
import { adminSuite } from './suites/admin.ts';
import { browsingSuite } from './suites/browsing.ts';
import { cachingSuite } from './suites/caching.ts';
import { formSuite } from './suites/forms.ts';
import { selectSuite } from './suites/selects.ts';
import { typedValuesSuite } from './suites/typed-values.ts';
import { setup, setupWith } from './support/setup.ts';

function suites(setupOnEngine) {
  describe('selects', () => selectSuite(setupOnEngine));
  describe('caching', () => cachingSuite(setupOnEngine));
  describe('forms', () => formSuite(setupOnEngine));
  describe('typed values', () => typedValuesSuite(setupOnEngine));
  describe('browsing', () => browsingSuite(setupOnEngine));
  describe('admin', () => adminSuite(setupOnEngine));
}

describe('on SQLite', () => suites(setup));

for (const [engine, start] of [
  ['postgres', startPostgres],
  ['mariadb', startMariaDb],
]) {
  describe.runIf(isInstalled(engine))(`on ${engine}`, () => {
    let server;
    beforeAll(async () => void (server = await start()));
    afterAll(() => server?.stop());
    suites(setupWith(() => server.createDatabase()));
  });
}
