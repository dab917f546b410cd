/* eslint-disable @typescript-eslint/no-require-imports -- require is what this file tries. */
const assert = require('node:assert/strict');

const DRIVERS = /node_modules[\\/](better-sqlite3|ioredis|memjs|pg|mysql2|jiti|@opentelemetry)[\\/]/;
const loadedDrivers = () => Object.keys(require.cache).filter((path) => DRIVERS.test(path));

async function main() {
  for (const subpath of process.argv.slice(2)) {
    const required = require(subpath);
    const imported = await import(subpath);
    assert.notDeepEqual(Object.keys(imported), [], `${subpath} exports nothing`);
    for (const name of Object.keys(imported)) assert.equal(required[name], imported[name], `${name} of ${subpath}`);
    assert.deepEqual(loadedDrivers(), [], `importing ${subpath} loaded a driver`);
  }

  // Shows that the test above can see a driver.
  const db = require('unstale/dbal').createDatabase({ url: 'sqlite::memory:' });
  await db.query('SELECT 1');
  await db.close();
  assert.notDeepEqual(loadedDrivers(), []);
}

main();
