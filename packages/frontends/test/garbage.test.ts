import { ManualClock, PausedLoader } from '@unstale/testing';
import { expect, test } from 'vitest';
import { mapBackend, open } from './helpers.js';

test('a scan over a network deletes flushed entries, but not that of a set which is still running', async () => {
  const [{ backend, records }, clock] = [mapBackend(), new ManualClock()];
  const correction = new PausedLoader();
  const scan = async () => ({ records: Array.from(records, ([key, value]) => ({ key, value })), next: undefined });
  const collecting = open({ backend: () => ({ ...backend(), scan }) }, { clock }).cache;
  const compareAndSetMany = async (swaps) => {
    if (swaps[0].key.endsWith(':kept')) await correction.load();
    return backend().compareAndSetMany(swaps);
  };
  const writing = open(
    { backend: () => ({ ...backend(), compareAndSetMany }), options: { timeout: 60 } },
    { clock },
  ).cache;

  await writing.set('flushed', 1, { tags: ['tag'] });
  await collecting.flushByTag('tag');
  // The writer still remembers the flushed token, so it must correct this entry.
  const setting = writing.set('kept', 2, { tags: ['tag'] });
  await correction.started;
  await clock.advance(1.5);
  correction.finish();
  await setting;
  await clock.advance(5);
  expect(await collecting.get('kept')).toBe(2);
  expect(records.has('unstale::main:flushed')).toBe(false);
});
