import { type Analysis, NO_EFFECT, OPAQUE, type Plan, planOnce, type Template, unknownText } from '@unstale/wrapper';
import { planOf } from '../plan.js';
import { commandOf, databaseUsedBy, NAME, unquote } from './commands.js';
import { type DataText, readData } from './data-text.js';
import { statementsOf, UNREADABLE } from './literals.js';

/** Not counting its literals. */
const LONGEST_TEMPLATE = 1_000_000;
/** Whether the server runs the code in such a comment depends on its version. */
const VERSIONED_COMMENT = /\/\*M?!/;
const QUALIFIER = new RegExp(String.raw`(?<![\w$\x80-\uffff.])(${NAME.source})\s*\.`, 'g');

export interface MysqlAnalysis extends Analysis {
  /** The database of its last USE. */
  readonly uses?: string;
  readonly setsNextTransaction?: boolean;
  /** Whether tables are locked afterwards, if it changes that. */
  readonly locksTables?: boolean;
}

export function analyse(sql: string, { text }: Template): MysqlAnalysis {
  if (text === UNREADABLE || text.length > LONGEST_TEMPLATE) return unknownText(text);
  const statements = statementsOf(text);
  const commands = statements.map(commandOf);
  const used = statements.flatMap((statement) => databaseUsedBy(statement) ?? []);
  // Where a statement is not parsed, any name before a dot may be a database's.
  const qualifiers = () => [
    ...new Set([...used, ...Array.from(text.matchAll(QUALIFIER), ([, name]) => unquote(name!))]),
  ];
  if (VERSIONED_COMMENT.test(text)) return unknownText(text, { ...OPAQUE, otherDatabases: qualifiers() });

  const has = (effect: string) => commands.some((command) => command?.effect === effect);
  const data: DataText[] = [];
  let offset = 0;
  statements.forEach((statement, at) => {
    if (!commands[at]) data.push(readData(statement, offset, statements.length === 1 ? sql : undefined));
    // A SET may call a function or read a table.
    else if (/^set\b[^]*\(/i.test(statement)) data.push(readData(asQuery(statement), offset));
    offset += statement.replace(NAME, '').split('?').length - 1;
  });
  let fixed: Plan | undefined;
  if (has('ddl')) fixed = { ...OPAQUE, changesSchema: 'certain', otherDatabases: qualifiers() };
  else if (has('unknown') || (data.length > 0 && (has('shows') || used.length > 0)))
    fixed = { ...OPAQUE, otherDatabases: qualifiers() };
  else if (has('shows')) fixed = { reads: 'untrackable' };
  else if (data.every(({ isInert }) => isInert)) fixed = NO_EFFECT;

  const isSingle = statements.length === 1;
  const changesState = commands.some((command) => command?.changesState);
  const isQuery = isSingle && !commands[0];
  return {
    label: text,
    needsSchema: !fixed,
    begins: commands.some((command) => command?.begins),
    commits: commands.some((command) => command?.commits) || !isSingle,
    rollsBack: commands.some((command) => command?.rollsBack),
    ends: isSingle ? commands[0]?.ends : undefined,
    changesState: () => changesState,
    plan: fixed ? () => fixed : planOnce((scope, database) => planOf(data, isQuery, scope, database, qualifiers)),
    uses: used.at(-1),
    setsNextTransaction: commands.some((command) => command?.setsNextTransaction),
    locksTables: commands.findLast((command) => command?.locksTables !== undefined)?.locksTables,
  };
}

/** Each assignment of a SET reads as a comparison. */
function asQuery(set: string): string {
  return set.replace(/^set/i, 'SELECT').replace(/(^SELECT|,)\s*(session|local|global)\s/gi, '$1 ');
}
