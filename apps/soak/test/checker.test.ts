import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deferred } from '@unstale/testing';
import { expect, onTestFinished, test } from 'vitest';
import { Checker, tagSubject, WHOLE_CACHE } from '../src/cache/checker.js';
import { makeValue, tagsOf, type Value } from '../src/cache/entries.js';
import { runLanes } from '../src/worker/lanes.js';
import { Ledger, now } from '../src/worker/ledger.js';
import { Tally } from '../src/worker/tally.js';

const KEY = 7;
const confirmed = async () => {};
const unconfirmed = () => Promise.reject(Object.assign(new Error(), { code: 'INVALIDATION_UNCONFIRMED' }));

function twoWorkers(maxStaleness = 0) {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const path = join(directory, 'ledger');
  writeFileSync(path, '');
  const tally = new Tally();
  const worker = (serial: number) => new Checker({ serial, tally, ledger: new Ledger(path, serial) }, maxStaleness);
  return { reader: worker(0), writer: worker(1), counts: tally.counts };
}

test.for([KEY, ...tagsOf(KEY).map(tagSubject), WHOLE_CACHE])('finds a value older than subject %i', async (subject) => {
  const { reader, writer, counts } = twoWorkers();
  const old = makeValue(KEY, now());
  const earlierRead = reader.expect(KEY);
  await writer.invalidate(subject, confirmed);
  earlierRead(old);
  reader.expect(KEY)(makeValue(KEY, now()));
  expect(counts.stale).toBe(0);
  reader.expect(KEY)(old);
  expect(counts.stale).toBe(1);
});

test.for([
  ['an unconfirmed invalidation', 0, unconfirmed],
  ['one within the allowance of a local layer', 3600, confirmed],
] as const)('holds only its own process to %s', async ([, maxStaleness, call]) => {
  const { reader, writer, counts } = twoWorkers(maxStaleness);
  const old = makeValue(KEY, now());
  await writer.invalidate(KEY, call);
  reader.expect(KEY)(old);
  expect(counts.stale).toBe(0);
  writer.expect(KEY)(old);
  expect(counts.stale).toBe(1);
});

test('lets a set that overlaps an invalidation win, but not one that had ended', async () => {
  const { reader, writer, counts } = twoWorkers();
  const reply = deferred();
  let value!: Value;
  const setting = writer.set(KEY, (given) => ((value = given), reply.promise));
  await reader.invalidate(KEY, confirmed);
  reply.resolve();
  await setting;
  reader.expect(KEY)(value);
  expect(counts.stale).toBe(0);
  await writer.set(KEY, confirmed);
  reader.expect(KEY)(value);
  expect(counts.stale).toBe(1);
});

test("finds another key's value, a damaged one and none at all", () => {
  const { reader, counts } = twoWorkers();
  const value = makeValue(KEY, now());
  for (const answer of [value, makeValue(KEY + 1, now()), { ...value, body: value.body.slice(1) }, undefined]) {
    reader.expect(KEY)(answer);
  }
  expect(counts).toMatchObject({ wrong: 3, hits: 1 });
});

test('counts a step that hangs, and one that fails', async () => {
  const tally = new Tally();
  const stopping = new AbortController();
  const steps = [() => new Promise<void>(() => {}), () => Promise.reject(new Error('boom'))];
  const step = () => (steps.length === 1 && stopping.abort(), steps.shift()!());
  await runLanes(step, tally, stopping.signal, 1);
  expect(tally.counts).toMatchObject({ operations: 2, hung: 1, wrong: 1 });
});
