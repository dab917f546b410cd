export function seeded(seed: number) {
  const unit = () => {
    seed = (seed + 0x6d2b79f5) | 0;
    let mixed = Math.imul(seed ^ (seed >>> 15), seed | 1);
    mixed ^= mixed + Math.imul(mixed ^ (mixed >>> 7), mixed | 61);
    return ((mixed ^ (mixed >>> 14)) >>> 0) / 2 ** 32;
  };
  const pick = <Item>(items: readonly Item[]): Item => items[Math.floor(unit() * items.length)]!;
  const chance = (share: number) => unit() < share;
  const some = <Item>(items: readonly Item[], share = 0.5) => items.filter(() => chance(share));
  const times = <Item>(most: number, make: () => Item) => Array.from({ length: 1 + Math.floor(unit() * most) }, make);
  return { pick, chance, some, times };
}

export type Random = ReturnType<typeof seeded>;
