/** Integers cross the boundary as BigInt in both directions: SQLite takes a JavaScript number for a REAL. */
export type SqliteFunction = (...args: never[]) => unknown;

export type SqliteFunctions = Readonly<Record<string, SqliteFunction>>;

/** NULL in gives NULL out, as does a result of `undefined`. Integer arguments arrive as numbers. */
export function strict<Args extends unknown[]>(run: (...args: Args) => unknown): SqliteFunction {
  return (...args: unknown[]) => {
    for (let at = 0; at < args.length; at++) {
      if (args[at] === null) return null;
      if (typeof args[at] === 'bigint') args[at] = Number(args[at]);
    }
    return run(...(args as Args)) ?? null;
  };
}

/** As `strict`, for a result that is an INTEGER. */
export function strictInteger<Args extends unknown[]>(
  run: (...args: Args) => number | boolean | undefined,
): SqliteFunction {
  return strict((...args: Args) => {
    const result = run(...args);
    return result === undefined ? null : BigInt(result);
  });
}

/** As `strict`, but integer arguments keep all their 64 bits. */
export function strictExact<Args extends unknown[]>(run: (...args: Args) => unknown): SqliteFunction {
  return (...args: unknown[]) => (args.includes(null) ? null : (run(...(args as Args)) ?? null));
}

const MEMOIZED_KEYS = 64;
const LONGEST_MEMOIZED_KEY = 4096;

/** Caches a few compiled patterns, because a statement uses the same one for every row. */
export function memoized<Value>(compile: (key: string) => Value): (key: string) => Value {
  const known = new Map<string, Value>();
  return (key) => {
    if (known.has(key)) return known.get(key)!;
    const value = compile(key);
    if (known.size === MEMOIZED_KEYS) known.clear();
    if (key.length <= LONGEST_MEMOIZED_KEY) known.set(key, value);
    return value;
  };
}
