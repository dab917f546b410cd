import type { Content, Link, Row } from '../definitions/common.js';
import type { TemplateView } from '../definitions/queries.js';
import { own } from '../definitions/rules.js';
import type { Visit } from '../http/visit.js';
import { asText, html } from '../views/html.js';
import { addressOf, mayFollow } from '../views/links.js';
import type { Selection } from './selection.js';

export const displayValue = (visit: Visit, value: unknown): string =>
  value instanceof Uint8Array ? visit.text('binary', { size: value.length }) : asText(value);

/** The rows with their labels and cells, from which the table, the details and a custom template are all made. */
export async function viewOf(visit: Visit, selection: Selection, rows: Row[], total: number): Promise<TemplateView> {
  const { select } = selection;
  const context = visit.context(select);
  const options = (name: string) => own(select.definition.columns, name);
  const links = new Map<string, Link>();
  for (const [name, { link }] of Object.entries(select.definition.columns ?? {})) {
    if (link && (await mayFollow(visit, link))) links.set(name, link);
  }
  const grouped = selection.columns.filter((name) => options(name)?.blankRepeats);

  /** A new value in one such column starts a new group, in which those to its right show again. */
  function isRepeated(index: number, name: string): boolean {
    const [row, above] = [rows[index]!, rows[index - 1]];
    const columns = grouped.slice(0, grouped.indexOf(name) + 1);
    return above !== undefined && columns.every((column) => asText(row[column]) === asText(above[column]));
  }

  function cell(index: number, name: string): Content {
    const row = rows[index]!;
    const column = options(name);
    if (column?.blankRepeats && isRepeated(index, name)) return '';
    const value = own(row, name);
    const content = column?.format
      ? column.format(value, { row, index, isLast: index === rows.length - 1, ...context })
      : displayValue(visit, value);
    const address = content !== '' && links.has(name) && addressOf(links.get(name)!, row, context);
    return address ? html`<a href="${address}">${content}</a>` : content;
  }

  const columns = selection.visibleColumns.map((name) => ({ name, label: visit.label(options(name)?.label ?? name) }));
  return { rows, columns, total, cell };
}
