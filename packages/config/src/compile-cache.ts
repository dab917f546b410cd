import { lstatSync, mkdirSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';

const GROUP_AND_OTHERS = 0o077;

/**
 * A folder for compiled configurations that only this user can open, or `false` if there can be none. They may hold
 * passwords, and jiti's default folder is readable by everyone.
 */
export function compileCacheFolder(): string | false {
  // Windows has no user ids, and a temporary folder for each user.
  const userId = process.getuid?.();
  const folder = join(tmpdir(), `unstale-compiled-${userId ?? 'config'}`);
  try {
    mkdirSync(folder, { recursive: true, mode: 0o700 });
    const { uid, mode } = lstatSync(folder);
    return userId === undefined || (uid === userId && (mode & GROUP_AND_OTHERS) === 0) ? folder : false;
  } catch {
    return false;
  }
}
