import { readFileSync } from 'node:fs';
import { connect } from 'node:net';
import { memcachedBackend } from '@unstale/backend-memcached';
import { isInstalled, startMemcached } from '@unstale/testing';
import { expect, test } from 'vitest';
import { openBackend, temporary } from '../../../test/network/helpers.js';
import { storedKey } from '../src/keys.js';
import { createPlacement } from '../src/placement.js';
import { MemcachedConnection } from '../src/wire/memcached-connection.js';
import { Opcode } from '../src/wire/protocol.js';

// Old and new processes share servers during a deployment. If they disagreed on any of this, one would miss the
// other's invalidations.
const fixture = JSON.parse(readFileSync(new URL('fixtures/layout-1.json', import.meta.url), 'utf8'));

test('names and places keys as version 1 did', () => {
  const place = createPlacement(fixture.servers);
  const found = fixture.keys.map(({ key }) => ({ key, stored: storedKey(key), server: place(storedKey(key)) }));
  expect(found).toEqual(fixture.keys);
});

test.runIf(isInstalled('memcached'))('reads a value that version 1 stored in chunks', async () => {
  const server = await temporary(startMemcached());
  const connection = new MemcachedConnection(connect(server.port, server.host), 'test');
  await connection.exchange(
    fixture.records.map(({ key, flags, hex, times }) => {
      return { opcode: Opcode.set, key, flags, value: Buffer.from(hex.repeat(times), 'hex') };
    }),
  );
  connection.close();
  const value = await openBackend(memcachedBackend, { servers: [server.address] }).get('large');
  expect(String(value) === 'a'.repeat(500_000) + 'bbb').toBe(true);
});
