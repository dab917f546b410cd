import { execFile } from 'node:child_process';
import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { basename, join } from 'node:path';
import { promisify } from 'node:util';
import { afterAll, beforeAll, describe, expect, it } from 'vitest';
import { bundle } from './support/bundle.js';
import { manualPages, root } from './support/markdown.js';

const run = promisify(execFile);

// Inside the checkout, so that the examples find its node_modules.
mkdirSync(join(root, '.cache'), { recursive: true });
const sources = mkdtempSync(join(root, '.cache', 'examples-'));
const scratch = mkdtempSync(join(tmpdir(), 'unstale-examples-'));
afterAll(() => [sources, scratch].forEach((folder) => rmSync(folder, { recursive: true })));

const pages = manualPages()
  .map(({ path, blocks }) => ({
    path,
    examples: blocks
      .filter(({ language }) => language === 'ts' || language === 'typescript')
      .map((block) => ({ ...block, file: join(sources, `${basename(path, '.md')}-line-${block.line}.ts`) })),
  }))
  .filter(({ examples }) => examples.length > 0);

let diagnostics;
beforeAll(async () => {
  // Padded, so that a line number in a message is the line in the page.
  for (const { file, line, code } of pages.flatMap(({ examples }) => examples)) {
    writeFileSync(file, `${'\n'.repeat(line)}${code}\nexport {};\n`);
  }
  writeFileSync(join(sources, 'tsconfig.json'), JSON.stringify({ extends: '../../tsconfig.json', include: ['*.ts'] }));
  const tsc = join(root, 'node_modules/typescript/bin/tsc');
  diagnostics = await run(process.execPath, [tsc, '--pretty', 'false'], { cwd: sources }).then(
    () => [],
    (error) => (error.stdout || error.message).trim().split(/\n(?! )/),
  );
}, 300_000);

describe.each(pages.map(({ path, examples }) => [path, examples]))('%s', (_path, examples) => {
  it('has examples that type-check', () => {
    expect(diagnostics.filter((text) => examples.some(({ file }) => text.startsWith(basename(file))))).toEqual([]);
  });

  it.each(examples.filter(({ flags }) => !flags.includes('no-run')))(
    'runs the example at line $line',
    async ({ file }) => {
      const program = await bundle(file, `${file}.out`);
      const cwd = mkdtempSync(join(scratch, 'run-'));
      await expect(run(process.execPath, [program], { cwd, timeout: 50_000 })).resolves.toBeDefined();
    },
  );
});

it('compiles the examples without any other complaint', () => {
  expect(diagnostics.filter((text) => !/^[\w-]+-line-\d+\.ts/.test(text))).toEqual([]);
});
