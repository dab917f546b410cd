export { memcachedBackend } from './memcached-backend.js';
export type { MemcachedOptions } from './options.js';
