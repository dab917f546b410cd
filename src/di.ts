export { injectCache, registerCaches } from '@unstale/di';
