import { spawnSync } from 'node:child_process';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

export const tool = (name) => join(root, 'node_modules/.bin', name);

/** What `npm run` adds to the environment would let a consumer reach the checkout. */
const outside = Object.fromEntries(
  Object.entries(process.env).filter(
    ([name]) => !/^(npm_(package_|lifecycle_|config_local_prefix)|NODE_PATH)/.test(name),
  ),
);

/** The standard output. A failure throws, with everything that the command printed. */
export function run(command, args, { cwd = root, env, input } = {}) {
  const options = { cwd, input, env: { ...outside, ...env }, encoding: 'utf8', maxBuffer: 2 ** 26, timeout: 1_800_000 };
  const { status, stdout, stderr, error } = spawnSync(command, args, options);
  if (status === 0) return stdout;
  throw new Error(`${command} ${args.join(' ')} failed:\n${error?.message ?? ''}${stdout ?? ''}${stderr ?? ''}`);
}

export function step(name, work) {
  const start = performance.now();
  try {
    const result = work();
    console.log(`ok      ${name} (${((performance.now() - start) / 1000).toFixed(1)} s)`);
    return result;
  } catch (error) {
    console.error(`FAILED  ${name}\n${error.message}`);
    process.exit(1);
  }
}
