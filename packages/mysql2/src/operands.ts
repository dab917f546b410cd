import type { ColumnValue, Condition, Footprint, Operand, TableWrite } from '@unstale/sql';

/**
 * Makes a statement's operands count from `offset` among its text's values. Without one, the tree holds the literals
 * of just one of the texts that share it, so no operand is kept.
 */
export function moveValues({ reads, writes }: Footprint, offset: number | undefined): Footprint {
  const move = (operand: Operand | undefined): Operand | undefined => {
    if (offset === undefined || !operand) return undefined;
    return 'parameter' in operand ? { parameter: operand.parameter + offset } : operand;
  };
  const where = (conditions: readonly Condition[]): Condition[] =>
    offset === undefined
      ? []
      : conditions.map(({ column, values }) => ({ column, values: values.map((one) => move(one)!) }));
  const row = (values: readonly ColumnValue[]) => values.map(({ column, value }) => ({ column, value: move(value) }));
  const write = (one: TableWrite): TableWrite => {
    if (one.kind === 'update') return { ...one, where: where(one.where), set: row(one.set) };
    if (one.kind === 'delete') return { ...one, where: where(one.where) };
    if (one.kind === 'any') return one;
    const { rows, onConflict } = one;
    return { ...one, rows: rows?.map(row), onConflict: typeof onConflict === 'object' ? row(onConflict) : onConflict };
  };
  return { reads: reads.map((read) => ({ ...read, where: where(read.where) })), writes: writes.map(write) };
}
