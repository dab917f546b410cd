import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { deferred } from '@unstale/testing';
import { expect, onTestFinished, test } from 'vitest';
import { Checker, tagMarkId, WHOLE_CACHE } from '../src/cache/checker.js';
import { makeValue, tagsOf, type Value } from '../src/cache/entries.js';
import { runConcurrently } from '../src/worker/run-concurrently.js';
import { SharedMarks, now } from '../src/worker/shared-marks.js';
import { Counters } from '../src/worker/counters.js';

const KEY = 7;
const confirmed = async () => {};
const unconfirmed = () => Promise.reject(Object.assign(new Error(), { code: 'INVALIDATION_UNCONFIRMED' }));

function twoWorkers(maxStaleness = 0) {
  const directory = mkdtempSync(join(tmpdir(), 'unstale-test-'));
  onTestFinished(() => rmSync(directory, { recursive: true }));
  const path = join(directory, 'marks');
  writeFileSync(path, '');
  const counters = new Counters();
  const worker = (serial: number) =>
    new Checker({ serial, counters, marks: new SharedMarks(path, serial) }, maxStaleness);
  return { reader: worker(0), writer: worker(1), counts: counters.counts };
}

test.for([KEY, ...tagsOf(KEY).map(tagMarkId), WHOLE_CACHE])('finds a value older than mark %i', async (markId) => {
  const { reader, writer, counts } = twoWorkers();
  const old = makeValue(KEY, now());
  const earlierRead = reader.expect(KEY);
  await writer.invalidate(markId, confirmed);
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

test('counts an operation that hangs, and one that fails', async () => {
  const counters = new Counters();
  const stopping = new AbortController();
  const operations = [() => new Promise<void>(() => {}), () => Promise.reject(new Error('boom'))];
  const runOperation = () => (operations.length === 1 && stopping.abort(), operations.shift()!());
  await runConcurrently(runOperation, counters, stopping.signal, 1);
  expect(counters.counts).toMatchObject({ operations: 2, hung: 1, wrong: 1 });
});
