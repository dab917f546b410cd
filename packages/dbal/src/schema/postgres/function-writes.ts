import { loadLibrary } from '@unstale/core';
import type { NativeQuery } from '../../drivers/driver.js';
import { grouped, select } from '../rows.js';
import { type FunctionBody, type PgParser, readFunctionBody, type Target } from './function-body.js';
import { type FunctionRow, FUNCTIONS, OFF_PATH, type UseRow, USES } from './function-catalogue.js';

/** Trigger functions that ship with PostgreSQL and only change the row at hand. */
const ROW_ONLY = /^(tsvector_update_trigger|suppress_redundant_updates_trigger|moddatetime)/;
/** Extensions' functions that are volatile only because their result is random. */
const RANDOM = /^(uuid_generate_v\w+|gen_random_\w+|gen_salt|pgp_\w+_encrypt\w*)$/;
/** Built-ins that run SQL from a string, or change what the names in later statements mean. */
const RUNS_SQL = /^((query|cursor|table|schema|database)_to_xml\w*|ts_stat|ts_rewrite|set_config)$/;

const NOTHING: FunctionBody = { targets: [], words: new Set() };

/** The tables that functions write, directly or through others. `undefined` stands for any table. */
export interface FunctionWrites {
  /** For a trigger's function, by its id. */
  ofTrigger(id: string): string[] | undefined;
  /** For the functions that writing to a table calls, other than as a trigger. */
  ofTable(id: string): string[] | undefined;
  /** For a call of a function, or a read of a view or a table, by its name. It needs `readsAll`. */
  ofName(name: string): string[] | undefined;
}

/**
 * A function's label is not trusted, since a STABLE one may call a writer. Functions are matched by name alone, which
 * covers every overload and every search path.
 */
export async function readFunctionWrites(
  query: NativeQuery,
  isOnPath: (namespace: string, table: string) => boolean,
  { readsAll = false } = {},
): Promise<FunctionWrites> {
  const functions = await select<FunctionRow>(query, FUNCTIONS);
  const uses = functions.length > 0 ? await select<UseRow>(query, USES) : [];
  const hasOwnPaths = functions.some(({ own_path }) => own_path);
  const offPath = new Set(hasOwnPaths ? (await select<{ name: string }>(query, OFF_PATH)).map(({ name }) => name) : []);
  const mayParse = functions.some(
    ({ definition, trigger }) => definition !== null && (readsAll || trigger || uses.length > 0),
  );
  const parser = mayParse ? await loadParser() : undefined;

  const callable = functions.filter(({ trigger }) => !trigger);
  const named = grouped(callable, ({ name }) => name.toLowerCase());
  const withId = grouped(functions, ({ id }) => id);
  const usedBy = grouped(uses, ({ user, owner }) =>
    owner ? `table ${owner}` : user ? `name ${user.toLowerCase()}` : 'any',
  );
  const namesUsedBy = (key: string) => usedBy(key).map(({ used }) => used.toLowerCase());
  const bodies = new Map<FunctionRow, FunctionBody | undefined>();

  function writesOf(start: readonly FunctionRow[], startWords: readonly string[]): string[] | undefined {
    const [words, targets] = [new Set(startWords), [] as Target[]];
    const follow = (row: FunctionRow): boolean => {
      if (!bodies.has(row)) bodies.set(row, bodyOf(row, parser));
      const body = bodies.get(row);
      targets.push(...(body?.targets ?? []));
      for (const word of body?.words ?? []) words.add(word);
      return body !== undefined;
    };
    if (!start.every(follow)) return undefined;
    // The set grows while it is walked.
    for (const word of words) {
      if (RUNS_SQL.test(word) || !named(word).every(follow)) return undefined;
      for (const used of namesUsedBy(`name ${word}`)) words.add(used);
    }
    // A function's own search path also holds in the triggers that its writes set off, so one of them is enough.
    const isKnown = ({ schemaname, relname }: Target) =>
      schemaname === undefined ? !offPath.has(relname) : isOnPath(schemaname, relname);
    return targets.every(isKnown) ? [...new Set(targets.map(({ relname }) => relname))] : undefined;
  }

  return {
    ofTrigger: (id) => (withId(id).length > 0 ? writesOf(withId(id), []) : undefined),
    ofName: (name) => writesOf([], [name.toLowerCase()]),
    ofTable: (id) => writesOf([], [...namesUsedBy(`table ${id}`), ...namesUsedBy('any')]),
  };
}

function bodyOf(row: FunctionRow, parser: PgParser | undefined): FunctionBody | undefined {
  const { definition, source, name, packaged, trigger, volatile } = row;
  if (definition !== null) return parser && readFunctionBody(parser, { ...row, definition });
  const harmless = trigger ? ROW_ONLY.test(source) : !volatile || RANDOM.test(name);
  return packaged && harmless ? NOTHING : undefined;
}

async function loadParser(): Promise<PgParser> {
  const parser = loadLibrary<PgParser>('libpg-query');
  await parser.loadModule();
  return parser;
}
