import { createDatabase } from '@unstale/dbal';

const repeat = (text, times) => new Array(times).fill(text).join();
const db = createDatabase({ url: 'sqlite::memory:' });
await db.execute('CREATE TABLE t (id INT, text LONGTEXT)');
const outcomes = [];
for (const statement of [
  () => db.execute(`INSERT INTO t VALUES ${repeat("(1,'some text')", 950_000)}`),
  () => db.execute(`DELETE FROM t WHERE id IN (${repeat('?', 1_000_000)})`, new Array(1_000_000).fill(1)),
  () => db.execute(`INSERT INTO t VALUES ${repeat(`(1,'${'x'.repeat(1000)}')`, 15_000)}`),
  () => db.execute(`INSERT INTO t VALUES (2, '${"\\'a''".repeat(3_000_000)}')`),
]) {
  outcomes.push(
    await statement().then(
      ({ affectedRows }) => affectedRows,
      ({ code }) => code,
    ),
  );
}
console.log(JSON.stringify(outcomes));
