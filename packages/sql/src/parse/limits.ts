/** In UTF-16 code units. */
export const MAX_SQL_LENGTH = 16 * 1024 * 1024;

/** Parentheses, calls and subqueries inside one another. */
export const MAX_NESTING = 200;

/** Operators and joins applied to one another's results. Chains of AND, OR, XOR, UNION and rows do not count. */
export const MAX_CHAIN = 800;
