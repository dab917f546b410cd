import { readFileSync } from 'node:fs';
import { LOOPBACK } from './free-port.js';
import { programPath } from './installed.js';
import type { Sandbox } from './sandbox.js';

/** Writes a self-signed `tls.crt` and its `tls.key` for the loopback address, and returns the certificate. */
export async function createCertificate(sandbox: Sandbox): Promise<string> {
  await sandbox.run(programPath('openssl', 'openssl'), [
    ...'req -x509 -newkey ec -pkeyopt ec_paramgen_curve:prime256v1 -nodes -days 2'.split(' '),
    ...['-subj', '/CN=localhost', '-addext', `subjectAltName=DNS:localhost,IP:${LOOPBACK}`],
    ...['-keyout', 'tls.key', '-out', 'tls.crt'],
  ]);
  return readFileSync(sandbox.path('tls.crt'), 'utf8');
}
