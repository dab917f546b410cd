import { isInstalled, startMariaDb } from '@unstale/testing';
import { expect, it, onTestFinished } from 'vitest';
import { readSetup as readMysqlSetup } from '../src/drivers/mysql/session-setup.js';
import { readSetup as readPostgresSetup } from '../src/drivers/postgres/session-setup.js';
import { failure, open } from './support/engines.js';

it.each([
  [readPostgresSetup, '13.20 (Debian 13.20-1)', ['14.0', '19beta1']],
  [readMysqlSetup, '5.7.44-log', ['8.0.36', '9.1.0']],
  [readMysqlSetup, '10.5.29-MariaDB', ['10.6.0-MariaDB', '5.5.5-10.11.6-MariaDB-log', '11.4.2-MariaDB']],
])('tells supported versions from older ones, case %#', (readSetup, tooOld, supported) => {
  const read = (version) => () => readSetup([1, 'server', 1, version], 1);
  expect(read(tooOld)).toThrow(expect.objectContaining({ code: 'SERVER_UNSUPPORTED' }));
  for (const version of supported) expect(read(version)).not.toThrow();
});

it.runIf(isInstalled('mariadb'))('refuses a server that is too old, and names the version needed', async () => {
  const server = await startMariaDb({ args: ['--version=5.7.44'] });
  onTestFinished(() => server.stop());
  expect(await failure(open({ url: server.url }).query('SELECT 1'))).toMatchObject({
    code: 'SERVER_UNSUPPORTED',
    message: 'The server is MySQL 5.7. Upgrade it: Unstale needs 8.0 or later.',
  });
});
