import { typedDialect } from '../rewrite/index.js';
import type { Dialect, DialectName } from './dialect.js';
import { mssql } from './mssql.js';
import { mysql } from './mysql.js';
import { oracle } from './oracle.js';

export const DIALECTS = new Map<DialectName, Dialect>([
  ['mysql', mysql],
  ['sqlite', typedDialect('sqlite')],
  ['postgres', typedDialect('postgres')],
  ['oracle', oracle],
  ['mssql', mssql],
]);
