import { expect, it, onTestFinished } from 'vitest';
import { Subprocess } from '../src/index.js';

function start() {
  const child = new Subprocess(new URL('fixtures/answering.ts', import.meta.url), ['--import', 'tsx']);
  onTestFinished(() => child.close());
  return child;
}

it('goes on answering after an error', async () => {
  const child = start();
  await expect(child.ask({ act: 'throw' }, 50)).rejects.toThrow('No such thing.');
  expect(await child.ask({ act: 'echo' }, 50)).toEqual([1n, 'echo']);
});

it('stops synchronous work that never ends', async () => {
  const child = start();
  await child.ask({ act: 'echo' }, 50);
  await expect(child.ask({ act: 'block' }, 0.05)).rejects.toMatchObject({ code: 'SUBPROCESS_TIMEOUT' });
  expect(child.isRunning).toBe(false);
});

it('reports a crash, also to later requests', async () => {
  const child = start();
  await expect(child.ask({ act: 'crash' }, 50)).rejects.toThrow('Its process ended (3).');
  await expect(child.ask({ act: 'echo' }, 50)).rejects.toThrow('Its process ended (3).');
});
