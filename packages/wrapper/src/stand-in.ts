/** An object with the module's members, some of them replaced. Getters stay getters, as they may load more code. */
export function standIn<Module extends object, Own extends object>(module: Module, own: Own): Module & Own {
  const result = { ...own } as Module & Own;
  for (const name of Object.keys(module)) {
    if (name in own) continue;
    // `import * as pg` also has the whole module as its default, which must not lead back to the bare driver.
    const get = name === 'default' || name === 'module.exports' ? () => result : () => module[name as keyof Module];
    const set = (value: unknown) => Object.defineProperty(result, name, { value, writable: true });
    Object.defineProperty(result, name, { get, set, enumerable: true, configurable: true });
  }
  return result;
}
