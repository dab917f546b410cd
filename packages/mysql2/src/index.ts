export { wrapMysql2 } from './wrap-mysql2.js';
