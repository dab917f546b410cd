export { createKeyvStore } from './cache-store.js';
export type { KeyvStore, KeyvStoreOptions } from './keyv-store.js';
