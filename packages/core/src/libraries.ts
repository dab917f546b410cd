import { createRequire } from 'node:module';

const require = createRequire(import.meta.url);

const failed = (cause: unknown) => new Error('The library could not be loaded.', { cause });

/**
 * Every third-party library that is loaded on first use. Each is named in a literal `require`, so that a user's bundler
 * finds it. One that may not be installed has its own `try`, without which a bundler refuses to build.
 */
const LIBRARIES = {
  'node:tls': (): unknown => require('node:tls'),
  'lru-cache': (): unknown => require('lru-cache'),
  ioredis: (): unknown => require('ioredis'),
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
