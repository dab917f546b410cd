import { execFile, spawn } from 'node:child_process';
import { once } from 'node:events';
import { mkdirSync, mkdtempSync, realpathSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { dirname, join } from 'node:path';
import { createCacheManager } from 'unstale';
import { loadConfig } from 'unstale/config';
import { afterAll, beforeAll, onTestFinished } from 'vitest';
import { bundle } from '../../../test/support/bundle.js';
import { root } from '../../../test/support/markdown.js';

mkdirSync(join(root, '.cache'), { recursive: true });
const built = mkdtempSync(join(root, '.cache', 'cli-'));
const scratch = realpathSync(mkdtempSync(join(tmpdir(), 'unstale-cli-')));
let program;
beforeAll(async () => void (program = await bundle(join(root, 'packages/cli/test/entry.ts'), built)));
afterAll(() => [built, scratch].forEach((folder) => rmSync(folder, { recursive: true })));

/** A folder with these files, in which the command runs as a process of its own. An object is saved as JSON. */
export function project(files = {}) {
  const folder = mkdtempSync(join(scratch, 'project-'));
  for (const [name, content] of Object.entries(files)) {
    mkdirSync(dirname(join(folder, name)), { recursive: true });
    writeFileSync(join(folder, name), content.constructor === Object ? JSON.stringify(content) : content);
  }

  const run = (args, { input, cwd = '.', nodeFlags = [] } = {}) =>
    new Promise((resolve) => {
      const argv = [...nodeFlags, program, ...(Array.isArray(args) ? args : args.split(' '))];
      const child = execFile(process.execPath, argv, { cwd: join(folder, cwd) }, (_error, stdout, stderr) =>
        resolve({ code: child.exitCode, stdout, stderr }),
      );
      child.stdin.on('error', () => {}).end(input);
    });

  return {
    folder,
    run,
    /** Starts a command that keeps running, and resolves once it has printed something. */
    async start(args) {
      const child = spawn(process.execPath, [program, ...args.split(' ')], {
        cwd: folder,
        stdio: ['ignore', 'pipe', 'inherit'],
      });
      onTestFinished(() => void child.kill());
      return { child, output: String((await once(child.stdout, 'data'))[0]) };
    },
    async json(args, options) {
      const { code, stdout } = await run(`${args} --json`, options);
      return { code, ...JSON.parse(stdout) };
    },
    /** The application's side. */
    async open() {
      const config = await loadConfig(folder);
      const caches = createCacheManager(config);
      onTestFinished(() => caches.close());
      return { config, caches };
    },
  };
}
