import { once } from 'node:events';
import { connect, createServer, type AddressInfo } from 'node:net';
import { inspect } from 'node:util';
import { memcachedBackend } from '@unstale/backend-memcached';
import { isInstalled, startMemcached } from '@unstale/testing';
import fc from 'fast-check';
import { describe, expect, onTestFinished, test, vi } from 'vitest';
import { openBackend, proxyTo, temporary } from '../../../test/network/helpers.js';
import { readRecords } from '../src/read.js';
import { MemcachedConnection } from '../src/wire/memcached-connection.js';
import { ReplyReader } from '../src/wire/reply-reader.js';
import { setRecords } from '../src/write.js';

function reply({ opcode = 0, status = 0, serial = 0, version = 1n, value = Buffer.alloc(0) }) {
  const header = Buffer.alloc(24);
  header.writeUInt16BE(0x8100 + opcode);
  header.writeUInt16BE(status, 6);
  header.writeUInt32BE(value.length, 8);
  header.writeInt32BE(serial, 12);
  header.writeBigUInt64BE(version, 16);
  return Buffer.concat([header, value]);
}

/** A stand-in for a server that misbehaves, or that needs SASL. It answers each packet. */
async function mockServer(answer: (request: Buffer) => Buffer | string): Promise<string> {
  const server = createServer((socket) =>
    socket.on('error', () => {}).on('data', (data) => socket.write(answer(data))),
  );
  await once(server.listen(0, '127.0.0.1'), 'listening');
  onTestFinished(() => void server.close());
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

test('reads the same replies wherever the stream is cut', () => {
  const record = fc.record({
    serial: fc.integer(),
    version: fc.bigInt({ min: 0n, max: 2n ** 64n - 1n }),
    value: fc.uint8Array({ maxLength: 60 }).map((bytes) => Buffer.from(bytes)),
  });
  const property = fc.property(fc.array(record), fc.infiniteStream(fc.integer({ min: 1, max: 90 })), (sent, sizes) => {
    const received: unknown[] = [];
    const reader = new ReplyReader(({ serial, version, value }) => {
      received.push({ serial, version: BigInt(version), value });
    });
    const stream = Buffer.concat(sent.map(reply));
    for (let at = 0; at < stream.length;) reader.push(stream.subarray(at, (at += sizes.next().value)));
    expect(received).toEqual(sent);
  });
  fc.assert(property, { seed: 1 });
});

test.for([
  ['in another protocol', () => '-ERR unknown command\r\n', 'binary protocol'],
  ['to another request', () => reply({ serial: 7, value: Buffer.from('other') }), 'a request that was not made'],
] as const)('does not take an answer %s for a value', async ([, answer, message]) => {
  const { get } = openBackend(memcachedBackend, { servers: [await mockServer(answer)] });
  await expect(get('key')).rejects.toThrow(message);
});

test('logs in by SASL before its first request, and never shows a wrong password', async () => {
  let isLoggedIn = false;
  const address = await mockServer((request) => {
    const opcode = request[1];
    if (opcode === 0x21) isLoggedIn = request.includes('\0app\0right');
    return reply({ opcode, status: isLoggedIn || opcode === 0x20 ? 0 : 0x20, value: Buffer.from('PLAIN') });
  });
  for (const server of [address, `app:hunter2@${address}`]) {
    const error = await openBackend(memcachedBackend, { servers: [server] })
      .get('key')
      .catch((error) => error);
    expect(error).toMatchObject({ code: 'BACKEND_REFUSED', message: expect.stringContaining('refused the login') });
    expect(inspect(error, { depth: 9 })).not.toContain('hunter2');
  }
  const { get } = openBackend(memcachedBackend, { servers: [address], username: 'app', password: 'right' });
  expect(String(await get('key'))).toBe('PLAIN');
});

describe.runIf(isInstalled('memcached'))('a connection', () => {
  test.for([2 ** 31 - 3, -3])('goes on when its request numbers wrap, from %i', async (firstSerial) => {
    const { host, port } = await temporary(startMemcached());
    const connection = new MemcachedConnection(connect(port, host), 'test', firstSerial);
    onTestFinished(() => connection.close());
    const keys = ['a', 'b', 'c', 'd', 'e'];
    await setRecords(
      connection,
      keys.map((key) => ({ key, value: Buffer.from(key), lifetime: 0 })),
    );
    expect((await readRecords(connection, keys)).map(String)).toEqual(keys);
  });

  test("does not send the environment's credentials", async () => {
    vi.stubEnv('MEMCACHE_USERNAME', 'app').stubEnv('MEMCACHE_PASSWORD', 'hunter2');
    onTestFinished(() => void vi.unstubAllEnvs());
    const proxy = await proxyTo(await temporary(startMemcached()));
    const opcodes: unknown[] = [];
    proxy.onRequest = (data) => opcodes.push(data[1]);
    await openBackend(memcachedBackend, { servers: [proxy.address] }).get('key');
    expect(opcodes).toEqual([0]);
  });

  test('reports a server that is full and may not evict', async () => {
    const server = await temporary(startMemcached({ args: ['-m', '2', '-M'] }));
    const { set } = openBackend(memcachedBackend, { servers: [server.address] });
    await expect(set('key', Buffer.alloc(8_000_000))).rejects.toThrow(/refused a request: Out of memory/);
  });
});
