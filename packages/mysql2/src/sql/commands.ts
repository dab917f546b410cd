/** What a statement does that is neither a query nor a write. */
export interface Command {
  /** `shows` gives rows from the server's own state, and `unknown` may do anything. */
  readonly effect?: 'shows' | 'ddl' | 'unknown';
  readonly begins?: boolean;
  readonly commits?: boolean;
  readonly rollsBack?: boolean;
  readonly ends?: 'commit' | 'rollback';
  readonly changesState?: boolean;
  /** It sets up the next transaction alone. A query of ours must not come in between, and use that up. */
  readonly setsNextTransaction?: boolean;
  readonly locksTables?: boolean;
}

const UNKNOWN: Command = { effect: 'unknown', begins: true, commits: true, rollsBack: true, changesState: true };

/** The first match counts. */
const COMMANDS: readonly (readonly [RegExp, Command])[] = [
  [/^(begin( work)?$|start transaction\b)/, { begins: true, commits: true }],
  [/^commit\b/, { commits: true, ends: 'commit' }],
  [/^rollback( work)? to\b/, { rollsBack: true }],
  [/^rollback\b/, { rollsBack: true, ends: 'rollback' }],
  [/^((release )?savepoint|prepare|deallocate prepare)\b/, {}],
  [/^set (statement|password|default role)\b/, UNKNOWN],
  [/^set transaction\b/, { begins: true, setsNextTransaction: true }],
  [/^set ((session|local) transaction\b|@[^@,][^,]*$)/, {}],
  [/^set\b.*autocommit/, { begins: true, commits: true, changesState: true }],
  [/^(set|use)\b/, { changesState: true }],
  [/^lock tables?\b/, { begins: true, commits: true, locksTables: true }],
  [/^unlock tables?\b/, { commits: true, locksTables: false }],
  [/^(show|describe|desc|explain)\b(?! analyze\b)/, { effect: 'shows' }],
  [/^(create|alter|drop|rename|truncate|grant|revoke)\b/, { effect: 'ddl', commits: true, changesState: true }],
];

const DATA = /^(\(|(select|with|values|insert|replace|update|delete)\b)/i;

/** `undefined` for a query or a write. */
export function commandOf(statement: string): Command | undefined {
  if (DATA.test(statement)) return undefined;
  const words = statement.toLowerCase().replace(/\s+/g, ' ');
  return COMMANDS.find(([pattern]) => pattern.test(words))?.[1] ?? UNKNOWN;
}

/** The database that a USE names. */
export function databaseUsedBy(statement: string): string | undefined {
  const name = /^use\b\s*(.+)$/is.exec(statement)?.[1];
  return name && unquote(name);
}

export const NAME = /`(?:[^`]|``)+`|[\w$\x80-\uffff]+/g;

export function unquote(name: string): string {
  return name.startsWith('`') ? name.slice(1, -1).replaceAll('``', '`') : name;
}
