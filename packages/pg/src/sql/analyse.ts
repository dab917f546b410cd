import { loadLibrary } from '@unstale/core';
import { type Analysis, NO_EFFECT, OPAQUE, type Plan, planOnce, type Template, unknownText } from '@unstale/wrapper';
import type * as LibPgQuery from 'libpg-query';
import { planOf } from '../plan.js';
import { slotOf } from '../values.js';
import { liftLiterals } from './literals.js';
import { as, type NodeType, typeOf } from './nodes.js';
import { Survey } from './survey.js';

type Node = LibPgQuery.Node;

/** The parser's memory never shrinks, so a longer text, not counting its literals, is not parsed. */
const LONGEST_TEMPLATE = 1_000_000;

const typesIn = (names: string) => new Set(names.split(' ').map((name) => `${name}Stmt` as NodeType));

const DATA = typesIn('Select Insert Update Delete Merge Copy Explain DeclareCursor');
const HARMLESS = typesIn(
  'Transaction VariableSet VariableShow Discard Listen Unlisten Notify Lock ConstraintsSet Vacuum CheckPoint ClosePortal Prepare Deallocate Fetch',
);
/** These run code that is not in their text. All other statements count as DDL. */
const INDIRECT = typesIn('Do Call Execute');

/** Settings that change no repeatable query's rows. A name with a dot shows only through `current_setting`. */
const NEUTRAL_SETTING =
  /\.|_timeout$|^(transaction|session characteristics|application_name|client_min_messages|work_mem|synchronous_commit|jit|enable_\w+)$/i;

const DDL: Plan = { ...OPAQUE, changesSchema: 'certain' };
/** A cursor's rows are as old as the cursor, so no token taken now covers them. */
const FETCH: Plan = { reads: 'untrackable' };

let parser: typeof LibPgQuery | undefined;
let loading: Promise<void> | undefined;

/** Resolves once `analyse` can be used. */
export function loadParser(): Promise<void> {
  parser ??= loadLibrary<typeof LibPgQuery>('libpg-query');
  return (loading ??= parser.loadModule());
}

export function template(sql: string): Template {
  try {
    return liftLiterals(sql) ?? { text: sql, literals: [] };
  } catch {
    // The regular expression ran out of stack on a very long literal.
    return { text: sql, literals: [] };
  }
}

export function analyse(sql: string, { text, literals }: Template): Analysis {
  if (text.length > LONGEST_TEMPLATE) return unknownText(text);
  // A few literals are part of the grammar, as in FLOAT(24), so the numbered text may not parse.
  for (const numbered of literals.length > 0 ? [true, false] : [false]) {
    try {
      const source = numbered ? liftLiterals(sql, true)!.text : sql;
      const statements = source.trim() === '' ? [] : (parser!.parseSync(source).stmts ?? []).map(({ stmt }) => stmt!);
      return analysisOf(statements, text, literals.length, numbered);
    } catch {
      // The server decides whether the text is valid.
    }
  }
  return unknownText(text);
}

function analysisOf(statements: readonly Node[], label: string, literalCount: number, numbered: boolean): Analysis {
  const types = statements.map(typeOf);
  const kinds = statements.flatMap((statement) => as('TransactionStmt', statement)?.kind?.slice(11) ?? []);
  const has = (...wanted: string[]) => kinds.some((kind) => wanted.includes(kind));
  const survey = new Survey(numbered);
  const data = statements.filter((statement) => DATA.has(typeOf(statement)));
  survey.visit(data);
  const { facts } = survey;
  const others = types.filter((type) => !DATA.has(type) && !HARMLESS.has(type));
  // EXPLAIN and DECLARE may hold a statement of any kind.
  const hidesOther = data.some((statement) => {
    const inner = (as('ExplainStmt', statement) ?? as('DeclareCursorStmt', statement))?.query;
    return inner !== undefined && !DATA.has(typeOf(inner));
  });
  let fixed: Plan | undefined;
  if (facts.createsTable || has('COMMIT_PREPARED') || others.some((type) => !INDIRECT.has(type))) fixed = DDL;
  else if (others.length > 0 || hidesOther) fixed = OPAQUE;
  else if (types.includes('FetchStmt')) fixed = data.length > 0 ? OPAQUE : FETCH;
  else if (data.length === 0 || facts.reads.length + facts.writes.length + facts.routines.size === 0) fixed = NO_EFFECT;
  const setsState = statements.some((statement) => {
    const set = as('VariableSetStmt', statement);
    return set ? !NEUTRAL_SETTING.test(set.name ?? '') : typeOf(statement) === 'DiscardStmt';
  });
  const settings = facts.settings.map((source) => source && slotOf(source, literalCount));
  const only = statements.length === 1 ? statements[0] : undefined;
  const text = { facts, label, literalCount, only: only && typeOf(only), returns: only !== undefined && returns(only) };
  return {
    label,
    needsSchema: !fixed,
    begins: has('BEGIN', 'START'),
    commits: has('COMMIT'),
    rollsBack: has('ROLLBACK', 'ROLLBACK_TO', 'PREPARE'),
    ends: only && (has('COMMIT') ? 'commit' : has('ROLLBACK') ? 'rollback' : undefined),
    changesState: (values) => setsState || settings.some((slot) => !isNeutral(slot === undefined ? '' : values[slot])),
    plan: fixed ? () => fixed : planOnce((scope) => (scope ? planOf(text, scope) : OPAQUE)),
  };
}

function isNeutral(setting: unknown): boolean {
  return typeof setting === 'string' && NEUTRAL_SETTING.test(setting);
}

function returns(statement: Node): boolean {
  return 'returningClause' in (Object.values(statement)[0] as object);
}
