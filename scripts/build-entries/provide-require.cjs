// Runs before any other published code. In a bundle that is an ES module, esbuild turns each `require` of one of Node's
// modules, ours and the database clients', into a call of a global `require`, which Node does not have there. Only then
// is one defined. It has to stay, because the clients require more as they connect.

/* eslint-disable @typescript-eslint/no-require-imports -- require is what this file tries. */
try {
  require('node:module');
} catch {
  const { ownFile } = require('../../packages/core/src/own-file.ts');
  const value = process.getBuiltinModule('node:module').createRequire(ownFile());
  Object.defineProperty(globalThis, 'require', { value, configurable: true, writable: true });
}
