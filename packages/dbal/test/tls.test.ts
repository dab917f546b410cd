import { readFileSync } from 'node:fs';
import { parseServerUrl, sqlClientConfig } from '@unstale/core';
import { isInstalled, startMariaDb, startPostgres } from '@unstale/testing';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { failure, open } from './support/engines.js';

const configOf = (url, driverOptions?) => sqlClientConfig(parseServerUrl(url, 'the test'), driverOptions);

const VERIFYING = `sslmode=require sslmode=prefer sslmode=verify-ca sslmode=verify-full ssl-mode=REQUIRED ssl_mode=VERIFY_CA
  sslMode=VERIFY_IDENTITY SslMode=Required ssl=true ssl=1 ssl ssl={} ssl={"rejectUnauthorized":true} tls=true useSSL=true
  requireSSL=true requiressl=1 sslaccept=strict ssl_verify_cert=true sslrootcert=system useSSL=false&sslmode=require`;
const TRUSTING = `sslmode=no-verify ssl=no-verify tls=skip-verify sslaccept=accept_invalid_certs sslMode=trust
  useSSL=true&verifyServerCertificate=false ssl={"rejectUnauthorized":false} sslmode=require&uselibpqcompat=true`;

describe.each(['postgres', 'mysql'])('a %s URL', (scheme) => {
  const url = `${scheme}://ann:p%40ss@[::1]:99/my%20site`;

  it('gives its address, and yields to driverOptions', () => {
    const address = { host: '::1', port: 99, user: 'ann', password: 'p@ss', database: 'my site' };
    expect(configOf(url, { password: undefined })).toEqual(address);
    const own = { user: 'bob', password: () => 'token', port: 7, database: 'other' };
    expect(configOf(url, own)).toEqual({ host: '::1', ...own });
  });

  it('has TLS on if either it or driverOptions ask for it', () => {
    expect(configOf(`${url}?sslmode=disable`).ssl).toBe(false);
    expect(configOf(`${url}?useSSL=false&verifyServerCertificate=false`).ssl).toBe(false);
    expect(configOf(`${url}?sslmode=disable`, { ssl: { ca: 'mine' } }).ssl).toEqual({ ca: 'mine' });
    expect(configOf(`${url}?sslmode=require`, { ssl: false }).ssl).toBeTruthy();
  });

  it.each([
    ['sslmode=requried', '"sslmode"'],
    ['tls-version=TLSv1.3', '"tls-version"'],
    ['schema=public?sslmode=require', '"&"'],
    ['charset=utf8;ssl-mode=REQUIRED', '"&"'],
    ['sslrootcert=missing.pem', 'missing.pem'],
  ])('is refused with %s', (query, cause) => {
    const error = { code: 'INVALID_CONFIGURATION', message: expect.stringContaining(cause) };
    expect(() => open({ url: `${url}?${query}` })).toThrow(expect.objectContaining(error));
  });
});

describe.each([
  ['postgres', startPostgres, 'SELECT version AS "Value" FROM pg_stat_ssl WHERE pid = pg_backend_pid()'],
  ['mariadb', startMariaDb, "SHOW SESSION STATUS LIKE 'Ssl_version'"],
])('%s with TLS', (name, start, versionSql) => {
  describe.runIf(isInstalled(name, 'openssl'))('and a self-signed certificate', () => {
    let server, file;
    beforeAll(async () => {
      server = await start({ tls: true });
      file = server.sandbox.path('tls.crt');
    });
    afterAll(() => server?.stop());

    async function protocol(query, driverOptions?) {
      const db = open({ url: `${server.url}?${query}`, driverOptions });
      return (await db.native(versionSql))[0].Value || 'plain';
    }

    it('is plain unless asked', async () => expect(await protocol('')).toBe('plain'));

    it.each(VERIFYING.split(/\s+/))('checks the certificate with %s', async (query) => {
      const error = await failure(protocol(query));
      expect(error).toMatchObject({ code: 'CONNECTION_FAILED', message: expect.stringContaining('sslrootcert') });
      expect(await protocol(query, { ssl: { ca: readFileSync(file) } })).toMatch(/^TLS/);
    });

    it.each(TRUSTING.split(/\s+/))('only encrypts with %s', async (query) => {
      expect(await protocol(query)).toMatch(/^TLS/);
    });

    it.each(['sslrootcert', 'ssl-ca', 'sslaccept=strict&sslcert'])('takes the authority from %s', async (query) => {
      expect(await protocol(`${query}=${file}`)).toMatch(/^TLS/);
    });
  });
});
