import { spawn } from 'node:child_process';
import { once } from 'node:events';
import { existsSync } from 'node:fs';
import { connect } from 'node:net';
import { isInstalled, startMariaDb, startPostgres, startRedis, until } from '@unstale/testing';
import { describe, expect, onTestFinished, test, vi } from 'vitest';

function isListening(port: number): Promise<boolean> {
  const socket = connect(port, '127.0.0.1');
  return once(socket, 'connect')
    .then(Boolean, () => false)
    .finally(() => socket.destroy());
}

describe.runIf(isInstalled('redis'))('a throwaway server', () => {
  test('goes, with its files, when its owner is killed while it is frozen', async () => {
    const program = `import('./packages/testing/src/servers/redis.ts').then(async ({ startRedis }) => {
      const server = await startRedis();
      server.freeze();
      console.log(JSON.stringify({ port: server.port, directory: server.sandbox.directory }));
      setInterval(() => {}, 1000);
    })`;
    const owner = spawn(process.execPath, ['--import', 'tsx', '-e', program], { stdio: ['ignore', 'pipe', 'inherit'] });
    onTestFinished(() => void owner.kill('SIGKILL'));
    const { port, directory } = JSON.parse(String(await once(owner.stdout, 'data')));
    expect(await isListening(port)).toBe(true);
    owner.kill('SIGKILL');
    await until('its folder to go', () => !existsSync(directory));
    expect(await isListening(port)).toBe(false);
  });

  test('says why it did not start', async () => {
    await expect(startRedis({ args: ['--no-such-setting', '1'] })).rejects.toThrow(/did not start[^]*no-such-setting/);
  });
});

for (const [name, start] of [
  ['postgres', startPostgres],
  ['mariadb', startMariaDb],
] as const) {
  test.runIf(isInstalled(name))(`${name} keeps its data through a crash`, async () => {
    const server = await start();
    onTestFinished(() => server.stop());
    await server.command('CREATE TABLE kept (id INT); INSERT INTO kept VALUES (7)');
    await server.kill();
    await server.restart();
    expect(await server.command('SELECT id FROM kept')).toBe('7');
    expect(await server.createDatabase()).not.toBe(server.url);
  });
}

test('missing software is skipped with its install command, and fails under CI', async () => {
  vi.resetModules();
  vi.doMock('node:fs', () => ({ existsSync: () => false }));
  const write = vi.spyOn(process.stderr, 'write').mockReturnValue(true);
  onTestFinished(() => {
    vi.doUnmock('node:fs');
    vi.unstubAllEnvs();
    write.mockRestore();
  });
  const { isInstalled } = await import('../src/servers/installed.js');
  vi.stubEnv('UNSTALE_QUICK_TESTS', '');
  vi.stubEnv('CI', '');
  expect(isInstalled('memcached')).toBe(false);
  expect(write).toHaveBeenCalledWith(expect.stringMatching(/install memcached\n$/));
  vi.stubEnv('CI', 'true');
  expect(() => isInstalled('memcached')).toThrow('install memcached');
});
