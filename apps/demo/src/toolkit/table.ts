import { printable } from './terminal.js';

export interface Table {
  readonly columns: readonly string[];
  readonly rows: readonly (readonly string[])[];
  /** The positions of the columns that hold words. The others hold figures, and are aligned right. */
  readonly textColumns: readonly number[];
}

function aligned({ columns, rows, textColumns }: Table, clean: (cell: string) => string): string[][] {
  const lines = [columns, ...rows].map((cells) => columns.map((_, column) => clean(cells[column] ?? '')));
  const widths = columns.map((_, column) => Math.max(3, ...lines.map((cells) => cells[column]!.length)));
  return lines.map((cells) =>
    cells.map((cell, column) => cell[textColumns.includes(column) ? 'padEnd' : 'padStart'](widths[column]!)),
  );
}

export function tableAsText(table: Table): string {
  const [head = [], ...body] = aligned(table, printable);
  const rule = head.map((cell) => '─'.repeat(cell.length));
  return [head, rule, ...body].map((cells) => cells.join('  ').trimEnd()).join('\n');
}

/** Laid out as Prettier would, so that a regenerated page passes the linter. */
export function tableAsMarkdown(table: Table): string {
  const [head = [], ...body] = aligned(table, (cell) => printable(cell).replaceAll('|', '\\|'));
  const rule = head.map(
    (cell, column) => '-'.repeat(cell.length - 1) + (table.textColumns.includes(column) ? '-' : ':'),
  );
  return [head, rule, ...body].map((cells) => `| ${cells.join(' | ')} |`).join('\n');
}
