import type { Bindings } from '../compile/bindings.js';
import type { ParameterKind } from '../compile/compiled-statement.js';
import { Printer } from '../print/printer.js';
import type { Literal, Parameter } from '../syntax/index.js';
import type { Dialect } from './dialect.js';

class MysqlPrinter extends Printer {
  constructor(
    protected override readonly bindings: Bindings,
    private readonly kinds: readonly (ParameterKind | undefined)[],
  ) {
    super(bindings);
  }

  override literal(node: Literal): string {
    return node.truth ? (node.value === '1' ? 'TRUE' : 'FALSE') : super.literal(node);
  }

  override parameter({ index }: Parameter, as?: string): string {
    return this.bindings.marker({ parameter: index, as, list: this.kinds[index]?.endsWith('[]') || undefined });
  }
}

/** The source is MySQL's syntax already, so the mapped tree is only printed. */
export const mysql: Dialect = {
  translate: (statement, { bindings, kinds }) =>
    bindings.command(new MysqlPrinter(bindings, kinds).statement(statement)),
};
