import { expect, test } from 'vitest';
import { open, tempDirectory } from './helpers.js';

const changes = {
  set: [(cache) => cache.set('page', 'new'), 'new'],
  remove: [(cache) => cache.remove('page'), undefined],
  flushByTag: [(cache) => cache.flushByTag('menu'), undefined],
  flush: [(cache) => cache.flush(), undefined],
};

test.each(Object.keys(changes).flatMap((change) => ['this', 'another'].map((whose) => [change, whose])))(
  'a repeated read sees a %s by %s connection',
  async (name, whose) => {
    const { directory } = tempDirectory();
    const [{ cache }, { cache: other }] = [open(directory), open(directory)];
    const [change, expected] = changes[name];
    await cache.set('page', 'old', { tags: ['menu'] });
    for (let read = 0; read < 40; read++) expect(await cache.get('page')).toBe('old');
    await change(whose === 'this' ? cache : other);
    // Neither a write nor a fetch of its own may hide the other connection's commit.
    await cache.set('unrelated', 1);
    expect(await cache.get('unrelated')).toBe(1);
    for (let read = 0; read < 40; read++) expect(await cache.get('page')).toBe(expected);
  },
);
