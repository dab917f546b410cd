import type Sqlite from 'better-sqlite3';
import { messageOf, UnstaleError } from './errors.js';
import { loadLibrary } from './libraries.js';
import { keepStackSettings, ownFile } from './own-file.js';

/** The caller names the type, so that users need no types of better-sqlite3 to compile ours. */
type OpenSqlite<Database> = (path: string, options: object) => Database;

/** Where the binary may be when better-sqlite3's own code is in a bundle, and so cannot find it. */
const BINARIES = ['./better_sqlite3.node', 'better-sqlite3/build/Release/better_sqlite3.node'];

const REMEDY =
  'With pnpm, run "pnpm approve-builds" and "pnpm rebuild better-sqlite3". With npm, run "npm rebuild better-sqlite3". ' +
  'With a bundle, copy node_modules/better-sqlite3/build/Release/better_sqlite3.node beside it. Then restart.';

let loaded: OpenSqlite<unknown> | UnstaleError | undefined;

/** Throws `DRIVER_MISSING`, with the remedy, if the package or its binary cannot be loaded. */
export function loadSqlite<Database>(): OpenSqlite<Database> {
  loaded ??= load();
  if (loaded instanceof UnstaleError) throw loaded;
  return loaded as OpenSqlite<Database>;
}

function load(): OpenSqlite<unknown> | UnstaleError {
  let Database: typeof Sqlite;
  try {
    Database = loadLibrary('better-sqlite3');
  } catch (cause) {
    const message =
      'SQLite needs the package "better-sqlite3", which is left out when its build fails or optional packages are ' +
      'skipped. Install it with: npm install better-sqlite3';
    return new UnstaleError('DRIVER_MISSING', message, { cause });
  }
  let cause: unknown;
  for (const binary of [undefined, ...BINARIES]) {
    try {
      const binding = binary && { nativeBinding: loadBinary(binary) };
      const open = (path: string, options: object) => new Database(path, { ...binding, ...options });
      // The package looks for its binary only when a database is opened. In an ES module bundle, that search fails
      // halfway, and would leave a `prepareStackTrace` behind that throws for every later error.
      keepStackSettings(() => open(':memory:', {})).close();
      return open;
    } catch (error) {
      if (!cause || isUnloadable(error)) cause = error;
    }
  }
  const problem = isUnloadable(cause) ? `cannot be loaded (${messageOf(cause).replace(/\s+/g, ' ')})` : 'is missing';
  return new UnstaleError('DRIVER_MISSING', `The binary of better-sqlite3 ${problem}. ${REMEDY}`, { cause });
}

/** Typed as better-sqlite3's types expect. It takes a loaded binary too. */
const loadBinary = (name: string) => process.getBuiltinModule('node:module').createRequire(ownFile())(name) as string;

/** As when it was built for another version of Node. */
const isUnloadable = (error: unknown) => (error as NodeJS.ErrnoException).code === 'ERR_DLOPEN_FAILED';
