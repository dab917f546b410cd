export { createKeyvStore, type KeyvStore, type KeyvStoreOptions } from '@unstale/keyv';
