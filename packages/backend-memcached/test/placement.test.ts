import { memcachedBackend } from '@unstale/backend-memcached';
import { isInstalled, startMemcached } from '@unstale/testing';
import { describe, expect, test } from 'vitest';
import { openBackend, temporary } from '../../../test/network/helpers.js';
import { createPlacement } from '../src/placement.js';

const keys = Array.from({ length: 12_000 }, (_, index) => `unstale::pages:${index}`);
const names = (count: number) => Array.from({ length: count }, (_, index) => `10.0.0.${index + 1}:11211`);

test.for([2, 3, 8])('spreads keys evenly over %i servers', (count) => {
  const places = keys.map(createPlacement(names(count)));
  for (let server = 0; server < count; server++) {
    const share = places.filter((place) => place === server).length / (keys.length / count);
    expect(Math.abs(share - 1)).toBeLessThan(0.08);
  }
});

test('moves only the share of a new server', () => {
  const [before, after] = [createPlacement(names(3)), createPlacement(names(4))];
  const moved = keys.filter((key) => before(key) !== after(key));
  expect(new Set(moved.map(after))).toEqual(new Set([3]));
  expect(moved.length / keys.length).toBeCloseTo(0.25, 1);
});

describe.runIf(isInstalled('memcached'))('several servers', () => {
  const some = keys.slice(0, 100);
  async function fill() {
    const servers = await Promise.all([temporary(startMemcached()), temporary(startMemcached())]);
    const addresses = servers.map((server) => server.address);
    const opened = openBackend(memcachedBackend, { servers: addresses });
    await opened.backend.setMany(some.map((key) => ({ key, value: Buffer.from(key), lifetime: 0 })));
    return { servers, addresses, ...opened };
  }

  test('agree whatever the order of the list', async () => {
    const { addresses } = await fill();
    const { backend } = openBackend(memcachedBackend, { servers: addresses.toReversed() });
    expect((await backend.getMany(some)).map(String)).toEqual(some);
  });

  test("never stand in for each other: a dead one's keys miss, and cannot be deleted", async () => {
    const { servers, backend, errors, set } = await fill();
    const items = async () => Number(/curr_items (\d+)/.exec(await servers[1].command('stats'))![1]);
    const survivors = await items();
    await servers[0].kill();
    const values = await backend.getMany(some);
    const lost = some.filter((_, index) => values[index] === undefined);
    expect(lost).toHaveLength(some.length - survivors);
    expect(errors).toMatchObject([{ message: expect.stringContaining(servers[0].address) }]);
    await expect(backend.deleteMany([lost[0]!])).rejects.toMatchObject({ code: 'BACKEND_UNAVAILABLE' });
    await expect(set(lost[0]!, 'value')).rejects.toMatchObject({ code: 'BACKEND_UNAVAILABLE' });
    expect(await items()).toBe(survivors);
  });
});
