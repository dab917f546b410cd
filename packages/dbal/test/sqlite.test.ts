import { existsSync, readFileSync, symlinkSync, writeFileSync } from 'node:fs';
import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { column, failure, gate, open, openCached, openCaches, temporaryFile, withPages } from './support/engines.js';

const COUNT = 'SELECT COUNT(*) FROM pages';

it('fails a statement that its own transaction awaits, and runs one that it only started', async () => {
  const clock = new ManualClock();
  const db = await withPages(open({ clock }));
  const stuck = failure(db.transaction(() => db.query(COUNT)));
  await clock.advance(1);
  expect((await stuck).code).toBe('TRANSACTION_DEADLOCK');
  let started;
  await failure(
    db.transaction(async (tx) => {
      started = db.insert('pages', { title: 'after' });
      await tx.delete('pages', '1 = 1');
      throw new Error('undo');
    }),
  );
  await started;
  expect(column(await db.query(COUNT))).toEqual([4]);
});

it('lets other callers wait for as long as the queue moves', async () => {
  const clock = new ManualClock();
  const db = await withPages(open({ clock, timeout: 5 }));
  const gates = [gate(), gate(), gate()];
  const transactions = gates.map(({ released }) => db.transaction(() => released));
  const last = failure(db.query(COUNT));
  for (const { release } of gates.slice(0, 2)) await clock.advance(4).then(release);
  await clock.advance(5);
  expect((await last).code).toBe('LOCK_TIMEOUT');
  gates[2]!.release();
  await Promise.all(transactions);
});

it("shows someone else's new column in a statement that it holds", async () => {
  const [url, clock] = [`sqlite:${temporaryFile()}`, new ManualClock()];
  const db = await withPages(open({ url, clock }));
  const names = async () => Object.keys((await db.query('SELECT * FROM pages'))[0]!);
  await names();
  await open({ url }).native('ALTER TABLE pages ADD views INT');
  await clock.advance(0.001);
  expect(await names()).toContain('views');
});

it('waits for a lock that this same process holds', async () => {
  const url = `sqlite:${temporaryFile()}`;
  const [one, two] = [await withPages(open({ url })), open({ url })];
  let waiting;
  await one.transaction(async (tx) => {
    await tx.delete('pages', { uid: 1 });
    waiting = two.delete('pages', { uid: 2 });
    await new Promise(setImmediate);
  });
  await waiting;
  expect(column(await one.query(COUNT))).toEqual([1]);
});

it('shares invalidations between two names of one file', async () => {
  const [file, link, caches] = [temporaryFile(), temporaryFile(), openCaches()];
  const db = await withPages(openCached({ url: `sqlite:${file}`, caches }));
  symlinkSync(file, link);
  await db.query(COUNT, [], { cache: true });
  await openCached({ url: `sqlite://${link}`, caches }).delete('pages', { uid: 1 });
  expect(column(await db.query(COUNT, [], { cache: true }))).toEqual([2]);
});

it('neither creates a file when read-only nor touches one that is no database', async () => {
  const file = temporaryFile();
  const error = await failure(open({ url: `sqlite:${file}`, readOnly: true }).query('SELECT 1'));
  expect([error.code, error.message.includes(file), existsSync(file)]).toEqual(['CONNECTION_FAILED', true, false]);
  writeFileSync(file, 'a letter '.repeat(100));
  const refusal = await failure(open({ url: `sqlite:${file}`, onConnect: [] }).execute('CREATE TABLE t (a INT)'));
  expect(refusal).toMatchObject({ code: 'CONNECTION_FAILED', message: expect.stringContaining('not a database') });
  expect(readFileSync(file, 'utf8')).toBe('a letter '.repeat(100));
});

it('closes even from inside a transaction', async () => {
  const clock = new ManualClock();
  const db = open({ clock });
  const transaction = failure(db.transaction(() => db.close()));
  await clock.advance(10);
  expect((await transaction).code).toBe('TRANSACTION_ABORTED');
});
