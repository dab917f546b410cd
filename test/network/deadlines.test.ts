import type { Clock } from '@unstale/core';
import { ManualClock } from '@unstale/testing';
import { expect, test } from 'vitest';
import { sharedTimerClock } from '../../packages/core/src/network/shared-timer-clock.js';

function setUp() {
  const manual = new ManualClock();
  const state = { realTimers: 0, blockedFor: 0, fired: [] as string[] };
  const inner: Clock = {
    now: () => manual.now(),
    monotonic: () => manual.monotonic() + state.blockedFor,
    setTimer: (callback, delay) => (state.realTimers++, manual.setTimer(callback, delay)),
  };
  const clock = sharedTimerClock(inner);
  return { manual, state, start: (name: string) => clock.setTimer(() => state.fired.push(name), 1000) };
}

test('deadlines share a timer, and each passes at its own time unless cancelled', async () => {
  const { manual, state, start } = setUp();
  for (let call = 0; call < 100; call++) start('answered')();
  await manual.advance(0.25);
  start('first');
  const cancel = start('cancelled');
  await manual.advance(0.25);
  start('second');
  cancel();
  expect(state.realTimers).toBe(1);
  await manual.advance(0.749);
  expect(state.fired).toEqual([]);
  await manual.advance(0.002);
  expect(state.fired).toEqual(['first']);
  await manual.advance(0.25);
  expect(state.fired).toEqual(['first', 'second']);
});

test('a deadline that passed while the event loop was blocked is put off, once', async () => {
  const { manual, state, start } = setUp();
  start('call');
  state.blockedFor = 3000;
  await manual.advance(1);
  expect(state.fired).toEqual([]);
  state.blockedFor = 6000;
  await manual.advance(0.1);
  expect(state.fired).toEqual(['call']);
});
