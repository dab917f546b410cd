import type { Content, Link, Row } from '../definitions/common.js';
import type { TemplateView } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import type { Visit } from '../http/visit.js';
import { copyOf } from '../rendered/plain-data.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { asText, html, markupOf, trusted } from '../views/html.js';
import { addressOf, mayFollow } from '../views/links.js';
import type { Selection } from './selection.js';

export const displayValue = (visit: Visit, value: unknown): string =>
  value instanceof Uint8Array ? visit.text('binary', { size: value.length }) : asText(value);

/** The rows of a page, from which the table, the details and a custom template are all made. */
export interface PageRows {
  readonly select: SavedSelect;
  readonly rows: readonly Row[];
  readonly total: number;
  readonly columns: readonly string[];
  readonly visibleColumns: readonly string[];
  /** The column links that this visitor may follow, by column name. */
  readonly links: ReadonlyMap<string, Link>;
}

export async function pageRowsOf(visit: Visit, selection: Selection, rows: Row[], total: number): Promise<PageRows> {
  const { select, columns, visibleColumns } = selection;
  const links = new Map<string, Link>();
  for (const [name, { link }] of Object.entries(select.definition.columns ?? {})) {
    if (link && (await mayFollow(visit, link))) links.set(name, link);
  }
  return { select, rows, total, columns, visibleColumns, links };
}

function askFormat(visit: Visit, { select, rows }: PageRows, index: number, name: string): string {
  const row = copyOf(rows[index]!);
  const context = Object.assign(visit.context(select), { row, index, isLast: index === rows.length - 1 });
  return markupOf(select.definition.columns![name]!.format!(getOwn(row, name), context));
}

export function viewOf(visit: Visit, pageRows: PageRows): TemplateView {
  const { select, rows, total, links } = pageRows;
  const options = (name: string) => getOwn(select.definition.columns, name);
  const grouped = pageRows.columns.filter((name) => options(name)?.blankRepeats);

  /** A changed value in a `blankRepeats` column starts a new group, so such columns to its right are shown again. */
  function isRepeated(index: number, name: string): boolean {
    const [row, above] = [rows[index]!, rows[index - 1]];
    const columns = grouped.slice(0, grouped.indexOf(name) + 1);
    return above !== undefined && columns.every((column) => asText(row[column]) === asText(above[column]));
  }

  function cell(index: number, name: string): Content {
    const row = rows[index]!;
    const column = options(name);
    if (column?.blankRepeats && isRepeated(index, name)) return '';
    const text = column?.format ? visit.ask(askFormat, pageRows, index, name) : displayValue(visit, getOwn(row, name));
    const content = column?.format && text !== '' ? trusted(text) : text;
    const address = content !== '' && links.has(name) && addressOf(visit, select.name, links.get(name)!, row);
    return address ? html`<a href="${address}">${content}</a>` : content;
  }

  const columns = pageRows.visibleColumns.map((name) => ({ name, label: visit.label(options(name)?.label ?? name) }));
  return { rows, columns, total, cell };
}
