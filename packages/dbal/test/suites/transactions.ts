import type { Queryable } from '@unstale/dbal';
import { ManualClock } from '@unstale/testing';
import { expect, it } from 'vitest';
import { column, type Engine, failure, gate, open, withPages } from '../support/engines.js';

const added = async (db: Queryable) => column(await db.query('SELECT title FROM pages WHERE uid > 3 ORDER BY title'));
const add = (db: Queryable, title: string) => db.insert('pages', { title });
const addAndFail = (title: string) => async (tx: Queryable) => {
  await add(tx, title);
  throw new Error('undo');
};

export function describeTransactions({ name, newUrl }: Engine) {
  const pages = async (options = {}) => withPages(open({ url: await newUrl(), ...options }));

  it('commits, or rolls back and rejects with the cause', async () => {
    const db = await pages();
    expect(await db.transaction(async (tx) => (await add(tx, 'a')).insertId)).toBe(4);
    await expect(db.transaction(addAndFail('b'))).rejects.toThrow('undo');
    expect(await added(db)).toEqual(['a']);
  });

  it("keeps other callers' statements out", async () => {
    const db = await pages();
    const [written, finish] = [gate(), gate()];
    const transaction = db.transaction(async (tx) => {
      await add(tx, 'inside');
      written.release();
      await finish.released;
      throw new Error('undo');
    });
    await written.released;
    const outside = Promise.all([added(db), add(db, 'outside')]);
    finish.release();
    await failure(transaction);
    expect((await outside)[0]).not.toContain('inside');
    expect(await added(db)).toEqual(['outside']);
  });

  it('loses no update among many at once', async () => {
    const db = await pages();
    const increment = async (tx: Queryable) => {
      const [row] = await tx.query<{ pid: number }>('SELECT pid FROM pages WHERE uid = 1 FOR UPDATE');
      await tx.update('pages', { pid: row!.pid + 1 }, { uid: 1 });
    };
    await Promise.all(Array.from({ length: 30 }, () => db.transaction(increment)));
    expect(column(await db.query('SELECT pid FROM pages WHERE uid = 1'))).toEqual([30]);
  });

  it('nests as savepoints, which take turns', async () => {
    const db = await pages();
    await db.transaction(async (tx) => {
      await Promise.allSettled([
        tx.transaction(addAndFail('lost')),
        add(tx, 'a'),
        tx.transaction(async (inner) => {
          await add(inner, 'b');
          await failure(inner.transaction((deepest) => add(deepest, 'Home')));
        }),
      ]);
      await failure(tx.transaction(() => addAndFail('through the outer tx')(tx)));
    });
    expect(await added(db)).toEqual(['a', 'b']);
  });

  it('waits for statements that nobody awaited, and then refuses more', async () => {
    const db = await pages();
    const [tx, statement] = await db.transaction((tx) => {
      void add(tx, 'a');
      return [tx, tx.prepare('SELECT 1')] as const;
    });
    for (const late of [add(tx, 'b'), statement.execute(), tx.transaction(() => {}), tx.native('SELECT 1')]) {
      expect((await failure(late)).code).toBe('TRANSACTION_FINISHED');
    }
    expect(await added(db)).toEqual(['a']);
  });

  it('never reports a commit that did not happen', async () => {
    const db = await pages();
    const outcome = db.transaction(async (tx) => {
      await add(tx, 'a');
      await failure(add(tx, 'Home'));
    });
    if (name === 'postgres') expect((await failure(outcome)).code).toBe('TRANSACTION_ABORTED');
    else await outcome;
    expect(await added(db)).toEqual(name === 'postgres' ? [] : ['a']);
  });

  it('fails, and says why, when the callback waits for itself through db', async () => {
    const shortWait = {
      sqlite: [],
      postgres: ['SET lock_timeout = 500'],
      mariadb: ['SET innodb_lock_wait_timeout = 1'],
    };
    const db = await pages({ onConnect: shortWait[name] });
    const error = await failure(
      db.transaction(async (tx) => {
        await tx.update('pages', { pid: 5 }, { uid: 1 });
        await db.update('pages', { pid: 6 }, { uid: 1 });
      }),
    );
    expect(error.message).toContain('"tx"');
    expect(column(await db.query('SELECT pid FROM pages WHERE uid = 1'))).toEqual([0]);
  });

  it('lets a statement that the callback only started wait for as long as any other', async () => {
    const [clock, started, finish] = [new ManualClock(), gate(), gate()];
    const db = await pages({ poolSize: 1, clock });
    let later;
    const transaction = db.transaction(async () => {
      later = add(db, 'later');
      setImmediate(started.release);
      await finish.released;
    });
    await started.released;
    await clock.advance(5);
    finish.release();
    await Promise.all([transaction, later]);
    expect(await added(db)).toEqual(['later']);
  });

  it('lets no transaction stay open on a shared connection', async () => {
    const db = await pages({ poolSize: 1 });
    expect((await failure(db.native('BEGIN'))).code).toBe('TRANSACTION_LEFT_OPEN');
    await failure(db.execute('START TRANSACTION'));
    await db.transaction((tx) => add(tx, 'a'));
    expect(await added(db)).toEqual(['a']);
  });

  it.runIf(name !== 'sqlite')('reports a deadlock, and runs nothing more for its victim', async () => {
    const onConnect = name === 'postgres' ? ["SET deadlock_timeout = '20ms'"] : [];
    const db = await pages({ onConnect });
    const locked = [gate(), gate()];
    const codes: unknown[] = [];
    const cross = (own: number) =>
      db.transaction(async (tx) => {
        await tx.update('pages', { pid: 7 }, { uid: own + 1 });
        locked[own]!.release();
        await locked[1 - own]!.released;
        await tx.update('pages', { pid: 7 }, { uid: 2 - own }).catch(({ code }) => codes.push(code));
        await add(tx, `after ${own}`).catch(({ code }) => codes.push(code));
      });
    const outcomes = await Promise.allSettled([cross(0), cross(1)]);
    expect(outcomes.map(({ status }) => status).sort()).toEqual(['fulfilled', 'rejected']);
    expect(codes).toEqual(['DEADLOCK', 'TRANSACTION_ABORTED']);
    expect(await added(db)).toHaveLength(1);
  });
}
