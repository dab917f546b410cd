import { readFileSync } from 'node:fs';
import { createRequire } from 'node:module';
import { deflateRawSync } from 'node:zlib';
import { build } from 'rolldown';

const { resolve } = createRequire(import.meta.url);
const WRAPPER = 'with-wasm.cjs';

/**
 * Writes libpg-query with its WebAssembly inside, to `libpg-query.cjs`. The package itself starts to read that from a
 * file beside its code as soon as it is loaded, and a bundle leaves the file behind. So its Emscripten module is wrapped,
 * and given the code through Emscripten's `instantiateWasm` option.
 */
export async function buildPostgresParser(options, output) {
  const wasm = deflateRawSync(readFileSync(resolve('libpg-query/wasm/libpg-query.wasm'))).toString('base64');
  const wrapper = `
    const create = require(${JSON.stringify(resolve('libpg-query/wasm/libpg-query.js'))});
    const wasm = () => require('node:zlib').inflateRawSync(Buffer.from('${wasm}', 'base64'));
    module.exports = () => new Promise((resolve, reject) => {
      function instantiateWasm(imports, receive) {
        WebAssembly.instantiate(wasm(), imports).then(({ instance }) => receive(instance)).catch(reject);
      }
      create({ instantiateWasm }).then(resolve, reject);
    });`;
  const embed = {
    name: 'embed-wasm',
    resolveId: (name) => (name === './libpg-query.js' ? WRAPPER : null),
    load: (name) => (name === WRAPPER ? wrapper : null),
  };
  const postBanner = `/*! libpg-query\n${readFileSync(resolve('libpg-query/LICENSE'), 'utf8')}*/`;
  const input = { 'libpg-query': resolve('libpg-query') };
  await build({ ...options, input, plugins: [embed], output: { ...output, postBanner } });
}
