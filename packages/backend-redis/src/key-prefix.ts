import type { BuiltInBackend } from '@unstale/core';

/** Puts the `keyPrefix` of a user's client before every key, as that client would. */
export function withKeyPrefix(prefix: string, backend: BuiltInBackend): BuiltInBackend {
  const key = (name: string) => prefix + name;
  const record = <Item extends { readonly key: string }>(item: Item): Item => ({ ...item, key: key(item.key) });
  return {
    ...backend,
    getMany: (keys) => backend.getMany(keys.map(key)),
    setMany: (writes) => backend.setMany(writes.map(record)),
    deleteMany: (keys) => backend.deleteMany(keys.map(key)),
    ...(backend.setThenDelete && {
      setThenDelete: (writes, keys) => backend.setThenDelete!(writes.map(record), keys.map(key)),
    }),
    compareAndSetMany: (swaps) => backend.compareAndSetMany(swaps.map(record)),
  };
}
