import { conversion } from '../../coercion/conversions.js';
import { collationOf } from '../../collation/collations.js';
import { share } from '../../fragments/share.js';
import { isNumeric, type ValueType } from '../../types/value-type.js';
import type { Rewriter } from '../rewriter.js';
import { textKey } from '../values/keys.js';
import { applyWithPostgresSql, constant, originOf, type Value } from '../values/value.js';

// ENUM and SET accept a member in any case, or its number, and store the declared name. The engine rejects other
// values, unless they are to be adjusted: then an ENUM stores '', and a SET leaves out what it does not know.

/** A column's check allows the '' of an adjusted value, so this takes its place in a write that must fail. */
const NO_MEMBER = ' (empty)';

export function enumMember(rewriter: Rewriter, value: Value, text: Value, type: ValueType, adjusts: boolean): Value {
  const members = type.members!;
  const { literal } = originOf(text);
  if (typeof literal === 'string' && value.type.kind === 'text' && members.includes(literal)) return { ...text, type };
  const byName = isNumeric(value.type) ? [] : members.map((name) => [collationOf(type).key(name), name] as const);
  const byNumber = members.map((name, at) => [String(at + 1), name] as const);
  const empty = adjusts || value.type.members ? [] : [['', NO_MEMBER] as const];
  const otherwise = adjusts ? `substr(${text.sql}, 1, 0)` : text.sql;
  const branches = [...byName, ...byNumber, ...empty].map(
    ([key, name]) => `WHEN ${rewriter.quote(key)} THEN ${rewriter.quote(name)}`,
  );
  return { sql: `CASE ${memberKey(rewriter, text, type)} ${branches.join(' ')} ELSE ${otherwise} END`, type };
}

/** Each member once, in the order of the definition. */
export function setMembers(rewriter: Rewriter, text: Value, type: ValueType, adjusts: boolean): Value {
  const flags = type.flags!;
  const collation = collationOf(type);
  const keys = flags.map((name) => rewriter.quote(collation.fold(name)));
  const argument = (collation.name ? `\0${collation.name}\0` : '') + flags.join();
  const { literal } = originOf(text);
  if (adjusts && typeof literal === 'string' && !/^\d+$/.test(literal)) {
    const named = collation.key(literal).split(',');
    return constant(rewriter, flags.filter((name) => named.includes(collation.key(name))).join(), type);
  }
  return applyWithPostgresSql(rewriter, text, conversion('set', argument), type, () =>
    share(text, [text.sql, `string_to_array(${memberKey(rewriter, text, type)}, ',')`], (given, named) => {
      const pick = (test: (at: number) => string): string =>
        `concat_ws(',', ${flags.map((name, at) => `CASE WHEN ${test(at)} THEN ${rewriter.quote(name)} END`).join(', ')})`;
      const byName = `WHEN ${named} <@ ARRAY[${keys.join(', ')}] THEN ${pick((at) => `${keys[at]!} = ANY (${named})`)}`;
      const number = `substring(${given} FROM '^[0-9]{1,18}$')::bigint`;
      return `CASE ${byName} WHEN ${number} < ${2n ** BigInt(flags.length)} THEN ${pick((at) => `${number} >> ${at} & 1 = 1`)} ELSE ${given} END`;
    }),
  );
}

function memberKey(rewriter: Rewriter, text: Value, type: ValueType): string {
  return textKey(rewriter, text, { kind: 'text', collation: collationOf(type).name });
}
