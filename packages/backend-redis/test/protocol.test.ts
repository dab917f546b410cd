import { redisBackend } from '@unstale/backend-redis';
import { isInstalled, startRedis } from '@unstale/testing';
import fc from 'fast-check';
import { expect, test } from 'vitest';
import { openBackend, temporary } from '../../../test/network/helpers.js';
import { ReplyParser } from '../src/wire/reply-parser.js';
import { RequestWriter } from '../src/wire/request-writer.js';

const bytes = fc.string({ unit: fc.constantFrom(...'\r\n$*-1a\xff') }).map((text) => Buffer.from(text, 'latin1'));
const { reply } = fc.letrec((tie) => ({
  reply: fc.oneof(
    { maxDepth: 3 },
    bytes,
    fc.maxSafeInteger(),
    fc.constantFrom(undefined, new Error('ERR no')),
    fc.array(tie('reply'), { maxLength: 4 }),
  ),
}));

function encode(reply: unknown): string {
  if (Array.isArray(reply)) return `*${reply.length}\r\n${reply.map(encode).join('')}`;
  if (Buffer.isBuffer(reply)) return `$${reply.length}\r\n${reply.toString('latin1')}\r\n`;
  if (reply instanceof Error) return `-${reply.message}\r\n`;
  return reply === undefined ? '$-1\r\n' : `:${reply}\r\n`;
}

function parse(stream: Buffer, nextSize = () => stream.length): unknown[] {
  const replies: unknown[] = [];
  const parser = new ReplyParser((reply) => replies.push(reply));
  for (let at = 0; at < stream.length;) parser.push(stream.subarray(at, (at += nextSize())));
  return replies;
}

test('reads the same replies wherever the stream is cut', () => {
  const property = fc.property(fc.array(reply), fc.infiniteStream(fc.integer({ min: 1, max: 30 })), (sent, sizes) => {
    expect(parse(Buffer.from(sent.map(encode).join(''), 'latin1'), () => sizes.next().value)).toEqual(sent);
  });
  fc.assert(property, { seed: 1, numRuns: 300 });
});

test('keeps every argument one argument, whatever it holds', () => {
  const argument = fc.oneof(bytes, fc.integer(), fc.string({ unit: fc.constantFrom(...'\r\n$*é😀') }));
  const property = fc.property(fc.array(fc.array(argument)), (commands) => {
    const writer = new RequestWriter();
    for (const args of commands) writer.add('name', args);
    const asBytes = (word: unknown) => (Buffer.isBuffer(word) ? word : Buffer.from(String(word)));
    expect(parse(Buffer.from(writer.take()))).toEqual(commands.map((args) => ['name', ...args].map(asBytes)));
  });
  fc.assert(property, { seed: 1 });
});

test('refuses another protocol', () => {
  expect(() => parse(Buffer.from('HTTP/1.1 400 Bad Request\r\n'))).toThrow("not in Redis's protocol");
});

test.runIf(isInstalled('redis'))('writes to a server that does not tell its features', async () => {
  const server = await temporary(startRedis({ args: ['--rename-command', 'COMMAND', ''] }));
  const { set, get } = openBackend(redisBackend, { url: server.url });
  await set('key', 'value', 100);
  expect(String(await get('key'))).toBe('value');
  expect(await server.command('info', 'commandstats')).toContain('cmdstat_eval');
});
