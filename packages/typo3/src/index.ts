export { createTypo3Db, type Typo3Db } from './typo3-db.js';
export type { Typo3Result } from './result.js';
export type { Typo3Statement } from './statement.js';
