export { createTypo3Db, type Typo3Db, type Typo3Result, type Typo3Statement } from '@unstale/typo3';
