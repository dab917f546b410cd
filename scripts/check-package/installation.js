import assert from 'node:assert/strict';
import { cpSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { run, step, tool } from './run.js';
import { manifest, subpaths } from './subpaths.js';

export function installInto(cwd, source, env) {
  cpSync(new URL('consumer', import.meta.url), cwd, { recursive: true });
  writeFileSync(join(cwd, 'package.json'), JSON.stringify({ name: 'consumer', private: true, type: 'module' }));
  const nodeTypes = `@types/node@${manifest.devDependencies['@types/node']}`;
  run('npm', ['install', '--prefer-offline', '--no-audit', '--no-fund', source, nodeTypes], { cwd, env });
  run('npm', ['ls', '--all'], { cwd });
}

export function tryInstallation(name, cwd) {
  const node = (...args) => run(process.execPath, args, { cwd });
  const command = (args, input) => run(join(cwd, 'node_modules/.bin/unstale'), args, { cwd, input });

  step(`${name}: every subpath by import and require, no driver loaded`, () => node('subpaths.cjs', ...subpaths));
  step(`${name}: library`, () => node('library.js'));
  step(`${name}: types`, () => {
    const imports = subpaths.map((path, index) => `export * as subpath${index} from '${path}';\n`).join('');
    for (const extension of ['mts', 'cts', 'ts']) writeFileSync(join(cwd, `subpaths.${extension}`), imports);
    const tsc = (...args) =>
      run(tool('tsc'), ['--noEmit', '--strict', '--skipLibCheck', 'false', '--types', 'node', 'types.ts', ...args], {
        cwd,
      });
    tsc('--module', 'node16', 'subpaths.mts', 'subpaths.cts', 'unstale.config.ts');
    tsc('--module', 'esnext', '--moduleResolution', 'node10', '--ignoreDeprecations', '6.0', 'subpaths.ts');
  });
  step(`${name}: command`, () => {
    assert.equal(command(['--version']).trim(), manifest.version);
    assert.match(command(['sql:translate', '--to', 'postgres'], 'SELECT `a` FROM t WHERE b = ?'), /\$1/);
    command(['db:import', '-'], "INSERT INTO pages VALUES (2, 'News');");
    command(['cache:flushtags', 'news']);
    node('after-commands.js');
  });

  // Reported, not enforced: a busy machine would fail the check at random.
  const importTime = () => Number(node('import-time.js'));
  const startTime = (args) => () => {
    const start = performance.now();
    command(args);
    return performance.now() - start;
  };
  console.log(`        import 'unstale': ${median(importTime)} ms (target: under 50)`);
  for (const args of [['--help'], ['cache:list']]) {
    console.log(`        unstale ${args[0]}: ${median(startTime(args))} ms (target: under 300)`);
  }
}

function median(measure) {
  const times = Array.from({ length: 9 }, measure).sort((a, b) => a - b);
  return times[4].toFixed(0);
}
