import { untracked } from '@unstale/core';
import { mustNotLoad } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { mapBackend, openPair } from './helpers.js';

const places = { memory: () => ({ backend: 'transientMemory' }), shared: () => ({ backend: mapBackend().backend }) };

function gate() {
  let open;
  const opened = new Promise((resolve) => (open = resolve));
  return { open, opened };
}

/** Lets every call run as far as it can. */
async function idle() {
  for (let turn = 0; turn < 20; turn++) await new Promise(setImmediate);
}

describe.each(Object.keys(places))('on a %s backend', (place) => {
  const open = () => openPair(places[place](), places[place]());

  test.each([
    ['loads again after an invalidation', true, 'Ann', 2],
    ['shares the error otherwise', false, 'not found', 1],
  ])('a caller that joins a page whose part then fails %s', async (_name, changes, expected, expectedLoads) => {
    const { pages, parts } = open();
    const slow = gate();
    let [user, loads] = [undefined, 0];
    const loadUser = async () => {
      const found = user;
      loads++;
      await slow.opened;
      if (!found) throw new Error('not found');
      return found;
    };
    const part = () => parts.getOrSet('user', loadUser, { tags: ['users'] });
    const page = () => pages.getOrSet('page', part).catch((error) => error.message);
    const first = page();
    await idle();
    if (changes) {
      user = 'Ann';
      await parts.flushByTag('users');
    }
    const second = page();
    await idle();
    slow.open();
    expect([await first, await second, loads]).toEqual(['not found', expected, expectedLoads]);
  });

  test.each([
    ['is not stored', (work) => work(), undefined],
    ['is stored if the part is untracked', untracked, 'placeholder'],
  ])('a page that gave up on a loading part %s', async (_name, run, expected) => {
    const { pages, parts } = open();
    const slow = gate();
    let part;
    const page = await pages.getOrSet('page', () => {
      part = run(() => parts.getOrSet('part', () => slow.opened));
      return Promise.race([part, idle().then(() => 'placeholder')]);
    });
    slow.open('part');
    expect([page, await part, await pages.get('page')]).toEqual(['placeholder', 'part', expected]);
  });
});

test('a page is stored although another process at once loads its missing part again', async () => {
  const server = mapBackend();
  const other = openPair(places.memory(), { backend: server.backend });
  const slow = gate();
  let hasLoaded = false;
  let otherLoad;
  // The other process takes its lease right after this one's has ended.
  const backend = () => {
    const plain = server.backend();
    const compareAndSetMany = async (swaps) => {
      const done = await plain.compareAndSetMany(swaps);
      if (hasLoaded && !otherLoad) {
        otherLoad = other.parts.getOrSet('part', () => slow.opened);
        await idle();
      }
      return done;
    };
    return { ...plain, compareAndSetMany };
  };
  const { pages, parts } = openPair(places.memory(), { backend });
  const part = () => parts.getOrSet('part', () => void (hasLoaded = true));

  await pages.getOrSet('page', async () => (await part()) ?? 'no part');
  expect(await pages.getOrSet('page', mustNotLoad)).toBe('no part');
  slow.open('part');
  await otherLoad;
  expect(await pages.get('page')).toBeUndefined();
});
