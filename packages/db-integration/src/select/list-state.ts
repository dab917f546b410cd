import type { RenderContext } from '../http/render-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import type { Sorting } from '../template/paging.js';
import { parameterError } from './marker-values.js';
import type { Selection } from './selection.js';

const LIST_PARAMETERS = ['page', 'size', 'sort', 'dir', 'format'] as const;
type ListParameter = (typeof LIST_PARAMETERS)[number];

/** The URL parameter's name. If a marker has the same name, such as `###WFQBE_SIZE###`, it becomes `_size`. */
export const parameterName = (select: SavedSelect, name: ListParameter): string =>
  select.markers.has(name) ? `_${name}` : name;

export const isListParameter = (select: SavedSelect, parameter: string): boolean =>
  LIST_PARAMETERS.some((name) => parameterName(select, name) === parameter);

export const readParameter = (ctx: RenderContext, select: SavedSelect, name: ListParameter): string | undefined =>
  ctx.parameters.get(parameterName(select, name)) || undefined;

export function readSorting(ctx: RenderContext, { select, sortableColumns }: Selection): Sorting | undefined {
  const column = readParameter(ctx, select, 'sort');
  const direction = readParameter(ctx, select, 'dir')?.toLowerCase() ?? 'asc';
  if (column === undefined) return undefined;
  const refuse = (name: ListParameter, choices: readonly string[]) =>
    parameterError(ctx, parameterName(select, name), `${ctx.text('invalidChoice')} (${choices.join(', ') || '–'})`);
  if (!sortableColumns.includes(column)) throw refuse('sort', sortableColumns);
  if (direction !== 'asc' && direction !== 'desc') throw refuse('dir', ['asc', 'desc']);
  return { column, descending: direction === 'desc' };
}

export interface Paging {
  readonly page: number;
  readonly pageCount: number;
  readonly size: number;
  readonly total: number;
}

/** Reads the page number and size, and clamps both: deleting rows can leave a link to a page that is gone. */
export function readPaging(ctx: RenderContext, select: SavedSelect, total: number): Paging {
  function read(name: ListParameter, fallback: number, max: number): number {
    const text = readParameter(ctx, select, name) ?? String(fallback);
    if (/^-?\d+$/.test(text)) return Math.max(1, Math.min(Number(text), max));
    throw parameterError(ctx, parameterName(select, name), ctx.text('invalidInteger'));
  }
  const { maxPageSize = 100 } = ctx.site.options;
  const { pageSize = Math.min(20, maxPageSize) } = select.definition;
  const size = read('size', pageSize, Math.max(pageSize, maxPageSize));
  const pageCount = Math.max(1, Math.ceil(total / size));
  return { page: read('page', 1, pageCount), pageCount, size, total };
}
