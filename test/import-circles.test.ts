import { spawnSync } from 'node:child_process';
import { mkdtempSync, rmSync, writeFileSync } from 'node:fs';
import { tmpdir } from 'node:os';
import { join } from 'node:path';
import { expect, it, onTestFinished } from 'vitest';
import { root } from './support/markdown.js';

/** Lints three files that import each other in turn. `closingLine` is how the last one imports the first. */
function lintCircle(closingLine) {
  const folder = mkdtempSync(join(tmpdir(), 'unstale-circle-'));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  writeFileSync(join(folder, 'a.ts'), "import { b } from './b.js';\nexport class A { b = b; }\n");
  writeFileSync(join(folder, 'b.ts'), "import { c } from './c.js';\nexport const b = c;\n");
  writeFileSync(join(folder, 'c.ts'), `${closingLine}\nexport const c = 1;\n`);
  return spawnSync('npm', ['run', 'lint:circles', '--', folder], { cwd: root, encoding: 'utf8' });
}

it.each([
  ["import { A } from './a.js';", 'no-cycle'],
  ["import './a.js';", 'no-cycle'],
  ["export * from './a.js';", 'no-cycle'],
  // This compiles to `import {} from './a.js'`, which still loads the file.
  ["import { type A } from './a.js';", 'no-import-type-side-effects'],
])('lint refuses a circle closed by %s', (line, rule) => {
  expect(lintCircle(line)).toMatchObject({ status: 1, stdout: expect.stringContaining(rule) });
});

it('lint allows a circle closed by a type-only import', () => {
  expect(lintCircle("import type { A } from './a.js';").status).toBe(0);
});
