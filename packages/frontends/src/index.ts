export { checkTags } from './arguments.js';
export { CacheDirectory } from './dependencies/cache-directory.js';
export type { LocalOptions } from './local/local-layer.js';
export { Monitor } from './monitor.js';
export { openCache, type OpenCache } from './open-cache.js';
export type { FrontendName } from './packer.js';
export { Codecs } from './values/codecs.js';
