import type { ReadTags, TagScope, WriteTags } from '@unstale/invalidation';

/** What a text does, as far as that needs no schema. A text may hold several statements. */
export interface Analysis {
  /** The text without its literals. */
  readonly label: string;
  /** Whether `plan` needs the schema. If not, no query of ours is sent ahead of it. */
  readonly needsSchema: boolean;
  /** It may start a transaction. */
  readonly begins: boolean;
  /** It may commit, also if a transaction is open afterwards. */
  readonly commits: boolean;
  /** It may roll back, also to a savepoint. */
  readonly rollsBack: boolean;
  /** Set if it is one COMMIT or one ROLLBACK of the whole transaction, and nothing else. */
  readonly ends?: 'commit' | 'rollback';
  /** Whether it may change the connection's state, such as its role or time zone. */
  changesState(values: readonly unknown[]): boolean;
  /** `scope` is absent if the schema is not needed or could not be read. The result is kept for each scope. */
  plan(scope: TagScope | undefined, database: string): Plan;
}

/** What a text reads and writes under one schema. */
export interface Plan {
  /** `any` may be changed by any write. `untrackable` can change without one. */
  readonly reads?: ReadTags | 'any' | 'untrackable';
  readonly writes?: WriteTags | 'all';
  /** `certain` for DDL, and `possible` for code that we cannot see into. */
  readonly changesSchema?: 'certain' | 'possible';
  /** It runs code that may change the connection's state, such as a trigger that we cannot read. */
  readonly changesState?: boolean;
  /** Other databases of the server that it may write. `writes` is then `all`. */
  readonly otherDatabases?: readonly string[];
  /** Set for a single query: the tables and views that it names. */
  readonly query?: { readonly tables: readonly string[]; readonly repeatable: boolean };
}

/** A text and its values, which are the text's literals and the call's parameters in the order that the plan expects. */
export interface Analysed {
  readonly analysis: Analysis;
  readonly values: readonly unknown[];
}

export const NO_EFFECT: Plan = {};

export const OPAQUE: Plan = { reads: 'untrackable', writes: 'all', changesSchema: 'possible' };

/** For a text that we cannot analyse. */
export function unknownText(label: string, plan = OPAQUE): Analysis {
  return {
    label,
    needsSchema: false,
    begins: true,
    commits: true,
    rollsBack: true,
    changesState: () => true,
    plan: () => plan,
  };
}

/** For when names and values may not mean what the plan took them for, as after SET search_path in a transaction. */
export function widen({ reads, writes, query, ...rest }: Plan): Plan {
  return {
    ...rest,
    reads: typeof reads === 'object' ? 'any' : reads,
    writes: writes && 'all',
    query: query && { tables: query.tables, repeatable: false },
  };
}

/** Keeps a plan for each scope, for as long as that scope is in use. */
export function planOnce(plan: Analysis['plan']): Analysis['plan'] {
  const plans = new WeakMap<TagScope, Plan>();
  return (scope, database) => {
    if (!scope) return plan(scope, database);
    let found = plans.get(scope);
    if (!found) plans.set(scope, (found = plan(scope, database)));
    return found;
  };
}

/** Stands for a value that is not certain. Like any object, it gives no key. */
export const UNKNOWN_VALUE = Object.freeze({});
