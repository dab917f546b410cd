import { createRequire } from 'node:module';
import { messageOf, UnstaleError } from './errors.js';

// The build removes this line, so that the published code uses CommonJS's own `require`.
const require = createRequire(import.meta.url);

const failed = (cause: unknown) => new Error(messageOf(cause).split('\n')[0], { cause });

/**
 * Every third-party library that is loaded on first use. Each is named in a literal `require`, so that a user's bundler
 * finds it. One that may not be installed has its own `try`, without which a bundler refuses to build.
 */
const LIBRARIES = {
  'node:tls': (): unknown => require('node:tls'),
  'lru-cache': (): unknown => require('lru-cache'),
  ioredis: (): unknown => require('ioredis'),
  jiti: (): unknown => require('jiti'),
  memjs: (): unknown => require('memjs'),
  'libpg-query': (): unknown => require('libpg-query'),
  'better-sqlite3'(): unknown {
    try {
      return require('better-sqlite3');
    } catch (cause) {
      throw failed(cause);
    }
  },
  pg(): unknown {
    try {
      return require('pg');
    } catch (cause) {
      throw failed(cause);
    }
  },
  mysql2(): unknown {
    try {
      return require('mysql2');
    } catch (cause) {
      throw failed(cause);
    }
  },
  'pg-logical-replication'(): unknown {
    try {
      return require('pg-logical-replication');
    } catch (cause) {
      throw failed(cause);
    }
  },
  '@vlasky/zongji'(): unknown {
    try {
      return require('@vlasky/zongji');
    } catch (cause) {
      throw failed(cause);
    }
  },
  '@opentelemetry/api'(): unknown {
    try {
      return require('@opentelemetry/api');
    } catch (cause) {
      throw failed(cause);
    }
  },
};

export type LibraryName = keyof typeof LIBRARIES;

export function loadLibrary<Library>(name: LibraryName): Library {
  return LIBRARIES[name]() as Library;
}

/** Loads a database's client when the first connection needs it, so that the others need not be installed. */
export function loadClient<Client>(name: LibraryName, engine: string): Client {
  try {
    return loadLibrary(name);
  } catch (cause) {
    const message = `${engine} needs the package "${name}" (${messageOf(cause)}). Install it with: npm install ${name}`;
    throw new UnstaleError('DRIVER_MISSING', message, { cause });
  }
}
