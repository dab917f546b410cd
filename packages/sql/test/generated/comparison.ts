import { outcomeOf } from '../functions/engines.js';

/** `same`, `refused` by name, `invalid` on MariaDB too, or else the least part of the statement that differs. */
export async function compare(reference, db, statement) {
  const { sql, params, parts } = statement;
  const [expected, actual] = await Promise.all([outcomeOf(reference, sql, params), outcomeOf(db, sql, params)]);
  if (expected.error) return { verdict: 'invalid' };
  if (actual.error?.code === 'SQL_UNSUPPORTED') return { verdict: 'refused', sql, reason: actual.error.message };
  const [wanted, got] = [expected, actual].map(({ rows, error }) => error?.message ?? JSON.stringify(rows));
  if (wanted === got) return { verdict: 'same' };
  for (const part of parts) {
    const result = await compare(reference, db, part);
    if (result.verdict === 'different') return result;
  }
  return { verdict: 'different', sql, wanted, got };
}
