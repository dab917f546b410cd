import { fork } from 'node:child_process';
import { once } from 'node:events';
import { readFileSync, rmSync, truncateSync } from 'node:fs';
import { systemClock } from '@unstale/core';
import { expect, onTestFinished, test } from 'vitest';
import { open, tempDirectory, withSqlite } from './helpers.js';

function start(task, directory) {
  const child = fork(new URL('worker.ts', import.meta.url), [task, directory], { execArgv: ['--import', 'tsx'] });
  onTestFinished(() => void child.kill('SIGKILL'));
  const messages = [];
  child.on('message', (message) => messages.push(message));
  const said = async (wanted) => {
    while (!messages.includes(wanted)) await once(child, 'message');
    return child;
  };
  return { child, messages, said, closed: once(child, 'close') };
}

test('three processes that start on no file run one loader, and end without close()', async () => {
  const { directory } = tempDirectory();
  const workers = [1, 2, 3].map(() => start('load', directory));
  await Promise.all(workers.map(({ said }) => said('asked')));
  (await Promise.race(workers.map(({ said }) => said('loading')))).send('loaded');
  for (const { closed, messages } of workers) {
    expect(await closed).toEqual([0, null]);
    expect(messages.at(-1)).toEqual({ value: 'loaded' });
  }
  expect(readFileSync(`${directory}/loads`, 'utf8')).toBe('.');
});

test("a flush overtakes another process's loader", async () => {
  const { directory } = tempDirectory();
  const { child, said, closed } = start('load', directory);
  await said('loading');
  const { cache } = open(directory);
  await cache.flushByTag('tag');
  child.send('old');
  await closed;
  expect(await cache.get('key')).toBeUndefined();
});

test('another process takes over when a loader is killed', async () => {
  const { directory } = tempDirectory();
  const { child, said, closed } = start('load', directory);
  await said('loading');
  let skipped = 0;
  const { cache } = open(directory, { clock: { ...systemClock, now: () => Date.now() + skipped } });
  const waiting = cache.getOrSet('key', () => 'mine');
  child.kill('SIGKILL');
  await closed;
  skipped = 5000;
  expect(await waiting).toBe('mine');
});

test('every confirmed write and flush of three processes survives kill -9', async () => {
  const { directory, file } = tempDirectory();
  const workers = [1, 2, 3].map(() => start('write', directory));
  await Promise.all(workers.map(async ({ said }) => (await said(200)).kill('SIGKILL')));
  await Promise.all(workers.map(({ closed }) => closed));
  const { cache } = open(directory);
  for (const { child, messages } of workers) {
    const expected = messages.map((round) => (round % 2 ? undefined : String(round).repeat(500)));
    expect(await cache.getMany(messages.map((round) => `${child.pid} ${round}`))).toEqual(expected);
  }
  expect(withSqlite(file, (db) => db.pragma('integrity_check', { simple: true }))).toBe('ok');
});

test.each([
  ['deleted', rmSync],
  ['emptied', truncateSync],
])('a file that is %s while another process has it open costs only its entries', async (_name, ruin) => {
  const { directory, file } = tempDirectory();
  const { child, said, closed, messages } = start('hold', directory);
  await said('holding');
  ruin(file);
  const { cache } = open(directory);
  expect(await cache.get('key')).toBeUndefined();
  await cache.set('key', 'new');
  child.send('read');
  await closed;
  expect([messages.at(-1), await cache.get('key')]).toEqual([{ value: 'new' }, 'new']);
});
