import { readFileSync } from 'node:fs';
import { createDatabase } from '@unstale/dbal';
import { startMariaDb, startPostgres } from '@unstale/testing';
import { afterAll, beforeAll } from 'vitest';

export const FIXTURES = new URL('../fixtures/', import.meta.url);

/** Under the locale C, PostgreSQL knows no letter beyond ASCII, so nothing can pass by the server's help. */
const SERVERS = { mariadb: () => startMariaDb(), postgres: () => startPostgres({ locale: 'C' }) };

/** A database that holds the given fixtures, for the tests of the enclosing suite. */
export function useEngine(engine, scripts = ['functions/samples.sql']) {
  const state = { db: undefined, server: undefined };
  beforeAll(async () => {
    state.server = await SERVERS[engine]?.();
    state.db = await openEngine(state.server?.url ?? 'sqlite::memory:', scripts);
  });
  afterAll(async () => {
    await state.db?.close();
    await state.server?.stop();
  });
  return state;
}

export async function openEngine(url, scripts) {
  const db = createDatabase({ url });
  for (const script of scripts) await db.executeScript(readFileSync(new URL(script, FIXTURES), 'utf8'));
  return db;
}

/** MariaDB as the judge: it gets the statement as written, and not as the compiler would print it. */
export function asWritten(db) {
  return {
    query(sql, params = {}) {
      const values = [];
      const text = sql.replace(/:([a-z]+)\b/g, (whole, name) =>
        name in params ? (values.push(params[name]), '?') : whole,
      );
      return db.native(text, values);
    },
  };
}

/** A value as JSON that keeps its type. Libraries differ in a double's last digits, so those are left out. */
export function plain(value) {
  if (typeof value === 'bigint') return { bigint: String(value) };
  if (Buffer.isBuffer(value)) return { bytes: value.toString('hex') };
  return typeof value === 'number' && !Number.isSafeInteger(value) ? Number(value.toPrecision(13)) : value;
}

/** The rows as arrays, or the error. */
export async function outcomeOf(db, sql, params) {
  try {
    return { rows: (await db.query(sql, params)).map((row) => Object.values(row).map(plain)) };
  } catch (error) {
    return { error };
  }
}
