import { execFileSync } from 'node:child_process';
import { createRequire } from 'node:module';

const tsc = createRequire(import.meta.url).resolve('typescript/bin/tsc');

export function emitDeclarations(project) {
  execFileSync(process.execPath, [tsc, '--project', project, '--emitDeclarationOnly'], { stdio: 'inherit' });
}
