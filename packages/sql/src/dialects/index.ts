import { rewriting } from '../rewrite/index.js';
import type { Dialect, DialectName } from './dialect.js';
import { mysql } from './mysql.js';

export const DIALECTS = new Map<DialectName, Dialect>([
  ['mysql', mysql],
  ['sqlite', rewriting],
  ['postgres', rewriting],
]);
