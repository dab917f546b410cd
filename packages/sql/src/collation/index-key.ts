import { byEngine, type EngineName } from '../dialects/by-engine.js';
import type { HasUses } from '../fragments/uses.js';
import { foldText } from './fold.js';
import { postgresFold } from './postgres-fold.js';

/**
 * The accented letters that a SQLite index folds by itself. Each costs one nested `replace`, and SQLite before 3.46
 * cannot read a schema that nests much deeper than this. Stored indexes depend on this text: never change it.
 */
const FOLDED_LETTERS = 'ÄÉÖÜßàáâãäåçèéêëíñóôöúü';

/** Characters that the collation may fold, and `FOLDED_LETTERS` does not. */
const OTHER_LETTERS =
  'µÀ-ÃÅ-ÈÊ-ÕØ-ÛÝÞæìî-ðòõøùûý-\u0586\u1e00-\u1ffc\u2160-\u217f\u24b6-\u24e9\uff21-\uff5a\ufffd-\u{10ffff}';

/**
 * What an index holds for a case-insensitive text column, in the engine's own functions alone.
 *
 * On PostgreSQL this is the collation's exact key. On SQLite it is that key for text without `OTHER_LETTERS`, and a
 * BLOB for the rest. BLOBs sort after all text, so a query finds those rows in one range and folds them itself.
 */
export function textIndexKey(engine: EngineName, sql: string, source?: HasUses): string {
  return byEngine(engine, { sqlite: () => sqliteIndexKey(sql), postgres: () => postgresFold(`rtrim(${sql})`, source) });
}

function sqliteIndexKey(sql: string): string {
  const plain = `upper(rtrim(${sql}))`;
  const folded = [...FOLDED_LETTERS].reduce(
    (inner, letter) => `replace(${inner},'${letter}','${foldText(letter)}')`,
    plain,
  );
  return `CASE WHEN ${sql} NOT GLOB '*[^ -~]*' THEN ${plain} WHEN ${sql} GLOB '*[${OTHER_LETTERS}]*' THEN CAST(${plain} AS BLOB) ELSE ${folded} END`;
}

/** SQLite: a condition that is true for the rows whose `textIndexKey` is not the exact key. */
export function isUnfolded(indexKey: string): string {
  return `${indexKey} BETWEEN x'' AND x'ff'`;
}
