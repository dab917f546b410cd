import assert from 'node:assert/strict';
import { cpSync, readFileSync, writeFileSync } from 'node:fs';
import { join } from 'node:path';
import { root, run, step, tool } from './run.js';

const manifest = JSON.parse(readFileSync(join(root, 'package.json'), 'utf8'));
const subpaths = Object.keys(manifest.exports)
  .filter((path) => !path.endsWith('.json'))
  .map((path) => `unstale${path.slice(1)}`);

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
    const files = ['subpaths.mts', 'subpaths.cts'];
    for (const file of files) writeFileSync(join(cwd, file), imports);
    const strictly = ['--strict', '--skipLibCheck', 'false', '--module', 'nodenext', '--types', 'node'];
    run(tool('tsc'), ['--noEmit', ...strictly, ...files, 'types.ts', 'unstale.config.ts'], { cwd });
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
