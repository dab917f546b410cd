/** The engines that get the typed translation of `rewrite/` and `functions/`. */
export type EngineName = 'sqlite' | 'postgres';

export type PerEngine<Entry> = Readonly<Record<EngineName, Entry>>;

/** Runs one engine's branch. Every engine must have one, so adding an engine is a type error at each call. */
export function byEngine<Result>(engine: EngineName, branches: PerEngine<() => Result>): Result {
  return branches[engine]();
}
