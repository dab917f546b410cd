// Builds what users run: the package's entry points and its command, with the workspaces' code inside.
//
// The code exists once, as CommonJS, and the ES modules only re-export it. So a program that both imports and requires
// the package has one copy of it in Node, in a test runner and in a bundle.
import { readdirSync, readFileSync, rmSync, writeFileSync } from 'node:fs';
import { basename } from 'node:path';
import { build } from 'rolldown';
import { buildDeclarations } from './build-entries/declarations.js';
import { buildPostgresParser } from './build-entries/postgres-parser.js';

const manifest = JSON.parse(readFileSync('package.json', 'utf8'));
const libraries = Object.keys({
  ...manifest.dependencies,
  ...manifest.optionalDependencies,
  ...manifest.peerDependencies,
});
const entries = readdirSync('src').map((file) => basename(file, '.ts'));

const OWN_REQUIRE = 'const require = createRequire(import.meta.url);';

/** Leaves `require('library')` as a bundler understands it, and refuses what would break in a bundle. */
const loadLibraries = {
  name: 'load-libraries',
  resolveId(name) {
    if (name === 'libpg-query') return { id: './libpg-query.cjs', external: true };
    const isLibrary = libraries.some((library) => name === library || name.startsWith(`${library}/`));
    return isLibrary && !name.startsWith('@unstale/') ? false : null;
  },
  transform(source, file) {
    if (file.includes('node_modules')) this.error(`${file} is used, but is not in the dependencies of package.json.`);
    const code = source.replace(OWN_REQUIRE, '');
    if (/\bimport\.meta\.\w/.test(code)) this.error(`${file} uses import.meta, which a bundle lacks. See loadLibrary.`);
    return code === source ? null : code;
  },
};

const common = { platform: 'node', tsconfig: 'tsconfig.json', transform: { target: 'node20.19' } };
const commonJs = { dir: 'dist', format: 'cjs', strict: true, entryFileNames: '[name].cjs', comments: false };

rmSync('dist', { recursive: true, force: true });
await build({ ...common, input: 'scripts/build-entries/provide-require.cjs', output: commonJs });
await buildPostgresParser(common, commonJs);
const { output } = await build({
  ...common,
  input: { ...Object.fromEntries(entries.map((name) => [name, `src/${name}.ts`])), cli: '@unstale/cli' },
  plugins: [loadLibraries],
  output: {
    ...commonJs,
    chunkFileNames: 'chunk-[hash].cjs',
    intro: "require('./provide-require.cjs');",
    dynamicImportInCjs: false,
    esModule: true,
  },
});

for (const { name, exports } of output.filter(({ isEntry }) => isEntry)) {
  writeFileSync(`dist/${name}.js`, `export { ${exports.join(', ')} } from './${name}.cjs';\n`);
}
buildDeclarations(entries);
