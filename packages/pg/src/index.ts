export { wrapPg } from './wrap-pg.js';
