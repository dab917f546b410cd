import { messageOf, processWarnings, UnstaleError } from '@unstale/core';
import { codeOf } from './open-file.js';

/** The folder cannot be created, or its files cannot be written. */
const UNWRITABLE = /^(EROFS|EACCES|EPERM|ENOTDIR|EEXIST|ENOENT|SQLITE_(READONLY(?!_DBMOVED|_RECOVERY)|CANTOPEN|PERM))/;

const OTHER_BACKENDS =
  "Or choose another backend: 'redis' or 'memcached', or 'transientMemory' if no other process needs to invalidate it.";

/**
 * The error for a call that failed. A failed read is only a miss, so a failure that will not pass by itself also gives a
 * process warning. There is no fallback to memory, which other processes could not invalidate.
 */
export function explainFailure(cause: unknown, directory: string): UnstaleError {
  const code = codeOf(cause);
  const error = cause instanceof UnstaleError && code !== 'DRIVER_MISSING' ? cause : unavailable(cause, directory);
  if (code === 'DRIVER_MISSING' || code === 'CACHE_FILE_TOO_NEW' || UNWRITABLE.test(code)) {
    processWarnings.once(`cache file ${directory}`, `Caches on the "database" backend store nothing. ${error.message}`);
  }
  return error;
}

function unavailable(cause: unknown, directory: string): UnstaleError {
  const code = codeOf(cause);
  const reason = messageOf(cause).replace(/\.?$/, '.');
  const advice =
    code === 'DRIVER_MISSING'
      ? OTHER_BACKENDS
      : UNWRITABLE.test(code)
        ? `Set "directory" to a writable folder that every process of the application shares. ${OTHER_BACKENDS}`
        : 'Check that "directory" is a writable folder on a local disk with free space.';
  return new UnstaleError('BACKEND_UNAVAILABLE', `The cache file in ${directory} cannot be used: ${reason} ${advice}`, {
    cause,
  });
}
