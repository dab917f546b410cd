import { byEngine, type EngineName } from '../dialects/by-engine.js';
import type { HasUses } from '../fragments/uses.js';
import type { Collation } from './collation.js';
import { GENERAL } from './collations.js';
import { postgresFold } from './postgres-fold.js';

/**
 * The accented letters that a SQLite index folds by itself. Each costs one nested `replace`, and SQLite before 3.46
 * cannot read a schema that nests much deeper than this. Stored indexes depend on this text: never change it.
 */
const FOLDED_LETTERS = 'ÄÉÖÜßàáâãäåçèéêëíñóôöúü';

/** Characters that utf8mb4_general_ci may fold, and `FOLDED_LETTERS` does not. */
const OTHER_LETTERS =
  'µÀ-ÃÅ-ÈÊ-ÕØ-ÛÝÞæìî-ðòõøùûý-\u0586\u1e00-\u1ffc\u2160-\u217f\u24b6-\u24e9\uff21-\uff5a\ufffd-\u{10ffff}';

/** The same for latin1's collation, and for the Unicode ones. */
const LATIN1_LETTERS = 'À-ÃÅ-ÈÊ-ÕÙ-Ýæìî-ðòõøùûýþ';
const UNICODE_LETTERS =
  '\u0080-\u00a0ª\u00adµ²³¹ºÀ-ÃÅ-ÈÊ-ÕØ-ÛÝÞæìî-ðòõøùûý-\u06ff\u0e31\u0e47-\u0e4e\u1e00-\u1eff\u2000-\u2011\u2026-\u202f' +
  '\u2060-\u206f\u20d0-\u212b\u3000\u3041-\u30fa\ufb00-\ufb06\ufe00-\ufe0f\ufeff-\uff5e';

/**
 * What an index holds for a case-insensitive text column, in the engine's own functions alone.
 *
 * On PostgreSQL this is the collation's exact key. On SQLite it is that key for text without `OTHER_LETTERS`, and a
 * BLOB for the rest. BLOBs sort after all text, so a query finds those rows in one range and folds them itself.
 */
export function textIndexKey(engine: EngineName, collation: Collation, sql: string, source?: HasUses): string {
  return byEngine(engine, {
    sqlite: () => sqliteIndexKey(collation, sql),
    postgres() {
      if (collation === GENERAL) return postgresFold(collation, 'whole', `rtrim(${sql})`, source);
      // The others turn more characters into spaces, or drop those after a space, so they are trimmed last.
      return trimmedFor(collation, postgresFold(collation, 'whole', sql, source));
    },
  });
}

/** Without trailing spaces, unless they count in this collation. */
export function trimmedFor({ rules }: Collation, sql: string): string {
  return rules.noPad ? sql : `rtrim(${sql})`;
}

function sqliteIndexKey(collation: Collation, sql: string): string {
  const plain = `upper(${trimmedFor(collation, sql)})`;
  const folded = [...FOLDED_LETTERS].reduce(
    (inner, letter) => `replace(${inner},'${letter}','${collation.fold(letter)}')`,
    plain,
  );
  const others = collation === GENERAL ? OTHER_LETTERS : otherLetters(collation);
  return `CASE WHEN ${sql} NOT GLOB '*[^ -~]*' THEN ${plain} WHEN ${sql} GLOB '*[${others}]*' THEN CAST(${plain} AS BLOB) ELSE ${folded} END`;
}

function otherLetters({ rules }: Collation): string {
  return rules.singleByte ? LATIN1_LETTERS : UNICODE_LETTERS + (rules.mergesSupplementary ? '\ufffd-\u{10ffff}' : '');
}

/** SQLite: a condition that is true for the rows whose `textIndexKey` is not the exact key. */
export function isUnfolded(indexKey: string): string {
  return `${indexKey} BETWEEN x'' AND x'ff'`;
}
