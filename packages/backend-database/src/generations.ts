import { readdirSync, rmSync, statSync } from 'node:fs';
import { join } from 'node:path';

// A file that cannot be used is never repaired in place, since other processes have it open and it may not be ours.
// The cache moves on to cache.2.sqlite, and so on. The highest number in the directory is the one in use.

const FILE_NAME = /^cache(?:\.([1-9]\d{0,8}))?\.sqlite$/;

export function pathOf(directory: string, generation: number): string {
  return join(directory, generation === 1 ? 'cache.sqlite' : `cache.${generation}.sqlite`);
}

export function latestGeneration(directory: string): number {
  return Math.max(1, ...readdirSync(directory).map((name) => Number(FILE_NAME.exec(name)?.[1] ?? 1)));
}

/** The inode, which distinguishes a file from a later one of the same name. A missing or empty file has none. */
export function identityOf(path: string): bigint | undefined {
  const file = statSync(path, { bigint: true, throwIfNoEntry: false });
  return file?.size ? file.ino : undefined;
}

export function deleteFile(path: string): void {
  rmSync(path, { force: true });
  deleteLog(path);
}

export function deleteLog(path: string): void {
  for (const suffix of ['-wal', '-shm']) rmSync(path + suffix, { force: true });
}
