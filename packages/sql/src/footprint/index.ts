export type * from './footprint.js';
export { footprintOf } from './footprint-of.js';
export { comparesAlike, isPlainInteger } from './operands.js';
export { compileDerived, selectWrittenRows } from './rows-query.js';
