import { convertScalar } from '../coercion/conversions.js';
import { scaled, toDouble, withoutNoise } from '../coercion/numbers.js';
import type { Scalar } from '../coercion/scalar.js';
import { collationOf } from '../collation/collations.js';
import { invalid } from '../errors.js';

/** What the operators call on SQLite. Integers arrive as BigInt. */
export const operatorFunctions = {
  unstale_as: (value: Scalar, chain: string): Scalar => convertScalar(value, chain, 'sqlite'),
  unstale_key: (value: Scalar, collation?: string): Scalar =>
    typeof value === 'string' ? collationOf({ collation }).key(value) : value,
  unstale_xor: (a: bigint | null, b: bigint | null): Scalar => (a === null || b === null ? null : a ^ b),
  unstale_shift(bits: bigint | null, distance: bigint | null, direction: bigint): Scalar {
    if (bits === null || distance === null) return null;
    return distance < 0n || distance > 63n ? 0n : BigInt.asIntN(64, BigInt.asUintN(64, bits) << (distance * direction));
  },
  /** The `%` operator. Given a scale, it computes exactly on decimals. */
  unstale_remainder(a: Scalar, b: Scalar, scale?: bigint): Scalar {
    if (a === null || b === null || toDouble(b) === 0) return null;
    if (scale === undefined) return toDouble(a) % toDouble(b);
    const divisor = scaled(withoutNoise(b), Number(scale));
    return divisor === 0n ? null : Number(`${scaled(withoutNoise(a), Number(scale)) % divisor}e-${scale}`);
  },
};

function aggregate<State>(
  start: () => State,
  step: (state: State, ...args: never[]) => void,
  result: (state: State) => Scalar,
  inverse?: typeof step,
): object {
  const ignoringResult =
    (change: typeof step) =>
    (state: State, ...args: never[]) =>
      void change(state, ...args);
  return {
    start,
    step: ignoringResult(step),
    result,
    inverse: inverse && ignoringResult(inverse),
    varargs: true,
    safeIntegers: true,
  };
}

/** An aggregate that stores its inputs, so that a moving window frame can remove them again. */
function overValues<Item>(result: (values: Item[]) => Scalar): object {
  return aggregate<Item[]>(
    () => [],
    (values, value: Item | null) => value === null || values.push(value),
    result,
    (values, value: Item | null) => value === null || values.shift(),
  );
}

function variance(lostDegrees: number): object {
  return overValues<number | bigint>((values) => {
    if (values.length <= lostDegrees) return null;
    const mean = values.reduce<number>((sum, value) => sum + Number(value), 0) / values.length;
    return values.reduce<number>((sum, value) => sum + (Number(value) - mean) ** 2, 0) / (values.length - lostDegrees);
  });
}

export const operatorAggregates = {
  unstale_first: aggregate<Scalar[]>(
    () => [],
    (kept, value: Scalar) => kept.length > 0 || kept.push(value),
    (kept) => kept[0] ?? null,
  ),
  unstale_only: aggregate<Scalar[]>(
    () => [],
    (kept, value: Scalar) => {
      if (kept.push(value) > 1)
        throw invalid('A subquery that stands for one value gave more than one row. Add LIMIT 1, or use IN.');
    },
    (kept) => kept[0] ?? null,
  ),
  /** GROUP_CONCAT with DISTINCT or LIMIT. Rows with the same key count once; a NULL key is always new. */
  unstale_concat: aggregate(
    () => ({ seen: new Set<string>(), texts: [] as string[], separator: '', from: 0, to: 0 }),
    (state, text: string | null, key: string | null, separator: string, offset: bigint, count: bigint) => {
      if (text === null || (key !== null && state.seen.size === state.seen.add(key).size)) return;
      state.texts.push(text);
      Object.assign(state, { separator, from: Number(offset), to: Number(offset + count) });
    },
    ({ texts, separator, from, to }) => (texts.length > 0 ? texts.slice(from, to).join(separator) : null),
  ),
  unstale_var_pop: variance(0),
  unstale_var_samp: variance(1),
  unstale_bit_and: overValues<bigint>((values) => values.reduce((a, b) => a & b, -1n)),
  unstale_bit_or: overValues<bigint>((values) => values.reduce((a, b) => a | b, 0n)),
  unstale_bit_xor: overValues<bigint>((values) => values.reduce((a, b) => a ^ b, 0n)),
};
