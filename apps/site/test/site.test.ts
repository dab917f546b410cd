import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { createInterface } from 'node:readline';
import { fileURLToPath } from 'node:url';
import { expect, onTestFinished, test } from 'vitest';

test('the command serves on loopback, and prints the token that opens the admin', async () => {
  const child = spawn(
    process.execPath,
    ['--import', 'tsx', 'apps/site/src/main.ts', '--articles', '30', '--port', '0'],
    {
      cwd: fileURLToPath(new URL('../../..', import.meta.url)),
      stdio: ['ignore', 'pipe', 'inherit'],
    },
  );
  onTestFinished(() => void child.kill());
  let admin;
  for await (const line of createInterface(child.stdout)) {
    admin = /^Admin: (http:\/\/127\.0\.0\.1:\S+)$/.exec(line)?.[1];
    if (admin) break;
  }
  const status = async (path, headers = {}) => (await fetch(new URL(path, admin), { headers })).status;
  for (const path of [
    '/',
    '/articles',
    '/search?title=a&lang=de',
    '/article?uid=1',
    '/comments',
    '/comment?article_id=1',
  ]) {
    expect([path, await status(path)]).toEqual([path, 200]);
  }
  for (const path of ['/admin', '/admin?token=', `/admin?token=${'x'.repeat(32)}`, '/editor', '/editor/delete?uid=1']) {
    expect([path, await status(path)]).toEqual([path, 403]);
  }
  const cookie = (await fetch(admin)).headers.get('set-cookie').split(';')[0];
  expect([await status('/admin/tables', { cookie }), await status('/editor', { cookie })]).toEqual([200, 200]);

  child.kill('SIGINT');
  expect(await once(child, 'exit')).toEqual([0, null]);
});
