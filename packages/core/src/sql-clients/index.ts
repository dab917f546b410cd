export * from './client-config.js';
export * from './server-url.js';
export { tlsAdvice } from './url-tls.js';
