import type { Content, Link, Row } from '../definitions/common.js';
import type { TemplateView } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import type { RenderContext } from '../http/render-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { asText, html, markupOf, trusted } from '../views/html.js';
import { renderImages } from '../views/images.js';
import { addressOf, mayFollow } from '../views/links.js';
import type { Selection } from './selection.js';

export const displayValue = (ctx: RenderContext, value: unknown): string =>
  value instanceof Uint8Array ? ctx.text('binary', { size: value.length }) : asText(value);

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

export async function pageRowsOf(
  ctx: RenderContext,
  selection: Selection,
  rows: Row[],
  total: number,
): Promise<PageRows> {
  const { select, columns, visibleColumns } = selection;
  const links = new Map<string, Link>();
  for (const [name, { link }] of Object.entries(select.definition.columns ?? {})) {
    if (link && (await mayFollow(ctx, link))) links.set(name, link);
  }
  return { select, rows, total, columns, visibleColumns, links };
}

export function viewOf(ctx: RenderContext, pageRows: PageRows): TemplateView {
  const { select, rows, total, links } = pageRows;
  const options = (name: string) => getOwn(select.definition.columns, name);
  const labelOf = (name: string) => ctx.label(options(name)?.label ?? name);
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
    const value = getOwn(row, name);
    let content: Content = column?.image ? renderImages(ctx, value, labelOf(name)) : displayValue(ctx, value);
    if (column?.format) {
      const context = { ...ctx.hostContext(select), row: { ...row }, index, isLast: index === rows.length - 1 };
      const markup = markupOf(column.format(value, context));
      content = markup && trusted(markup);
    }
    const address = content !== '' && links.has(name) && addressOf(ctx, select.name, links.get(name)!, row);
    return address ? html`<a href="${address}">${content}</a>` : content;
  }

  const columns = pageRows.visibleColumns.map((name) => ({ name, label: labelOf(name) }));
  return { rows, columns, total, cell };
}
