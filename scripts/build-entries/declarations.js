import { existsSync, mkdirSync, readFileSync, writeFileSync } from 'node:fs';
import { dirname, join, posix } from 'node:path';
import { emitDeclarations } from '../declarations.js';

const TYPES = 'dist/types';
const SPECIFIER = /(?<=\b(?:from |import |import\()['"])(?:@unstale\/[\w-]+|\.\.?\/[^'"]+\.js)(?=['"])/g;

/**
 * Gathers the declarations that the entry points reach in `dist/types`, as CommonJS and with relative imports, which
 * every `moduleResolution` can follow. Both forms of an entry point re-export them, so that their types are the same.
 */
export function buildDeclarations(entries) {
  emitDeclarations('tsconfig.entries.json');
  writeFileSync(join(TYPES, 'package.json'), '{ "type": "commonjs" }\n');
  // A Set's loop also reaches what is added on the way.
  const files = new Set(entries.map((name) => `${name}.js`));
  for (const file of files) {
    const declaration = file.replace(/\.js$/, '.d.ts');
    const target = join(TYPES, declaration);
    const source = existsSync(target) ? target : join('packages', declaration.replace('/', '/dist/'));
    const text = readFileSync(source, 'utf8').replace(SPECIFIER, (specifier) => {
      const folder = posix.dirname(file);
      const isWorkspace = specifier.startsWith('@');
      const imported = isWorkspace ? `${posix.basename(specifier)}/index.js` : posix.join(folder, specifier);
      files.add(imported);
      return isWorkspace ? posix.relative(folder, imported).replace(/^(?!\.)/, './') : specifier;
    });
    mkdirSync(dirname(target), { recursive: true });
    writeFileSync(target, text);
  }
  for (const name of entries) {
    for (const extension of ['d.ts', 'd.cts'])
      writeFileSync(`dist/${name}.${extension}`, `export * from './types/${name}.js';\n`);
  }
}
