/** Engines limit an expression's depth, and each AND or OR in a chain adds a level. Longer chains are grouped. */
const CHAIN_LENGTH = 30;

export function chain(terms: readonly string[], operator: 'AND' | 'OR'): string {
  if (terms.length <= CHAIN_LENGTH) return terms.join(` ${operator} `);
  return chain(
    inGroups(terms, CHAIN_LENGTH).map((group) => `(${chain(group, operator)})`),
    operator,
  );
}

export function inGroups<Item>(items: readonly Item[], size: number): Item[][] {
  return Array.from({ length: Math.ceil(items.length / size) }, (_, at) => items.slice(at * size, (at + 1) * size));
}

export function negate(sql: string, negated = true): string {
  return negated ? `NOT (${sql})` : sql;
}
