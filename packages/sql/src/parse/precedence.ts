export const OR = 1;
export const XOR = 2;
export const AND = 3;
export const NOT = 4;
export const COMPARISON = 5;
export const PREDICATE = 6;
export const BIT_OR = 7;
export const UNARY = 13;

/** How tightly each word or symbol binds when it follows an operand. NOT there opens NOT IN and its siblings. */
export const PRECEDENCE: ReadonlyMap<string, number> = new Map(
  (
    [
      [OR, 'OR ||'],
      [XOR, 'XOR'],
      [AND, 'AND &&'],
      [COMPARISON, '= <> != < <= > >= <=> IS'],
      [PREDICATE, 'NOT IN BETWEEN LIKE REGEXP RLIKE SOUNDS'],
      [BIT_OR, '|'],
      [8, '&'],
      [9, '<< >>'],
      [10, '+ -'],
      [11, '* / % DIV MOD'],
      [12, '^'],
      [14, 'COLLATE -> ->>'],
    ] as const
  ).flatMap(([level, keys]) => keys.split(' ').map((key) => [key, level] as const)),
);
