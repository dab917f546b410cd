import { didYouMean } from '@unstale/core';
import type { BoundQuery, Row } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import type { Visit } from '../http/visit.js';
import { copyOf } from '../rendered/plain-data.js';
import { CANNOT_WRITE, type SavedSelect } from '../saved/saved-query.js';
import { isPasswordName } from '../tables.js';
import { fillTemplate } from '../template/fill.js';
import { countQuery, type Slice, sliceQuery } from '../template/paging.js';
import type { MarkerValues } from './marker-values.js';

/** A select with one visitor's values. Its rows are cached under the statement and all its values, server-set or not. */
export class Selection {
  /** The statements that were run, for the debug output. */
  readonly log: BoundQuery[] = [];

  private constructor(
    private readonly visit: Visit,
    readonly select: SavedSelect,
    private readonly query: BoundQuery,
    readonly columns: readonly string[],
    private readonly isRepeatable: boolean,
  ) {}

  static async of(visit: Visit, select: SavedSelect, { values }: MarkerValues): Promise<Selection> {
    let query = fillTemplate(select.template, (name) => values.get(name) ?? { values: [] });
    if (visit.site.hooks(select).some((hooks) => 'beforeQuery' in hooks)) {
      query = await visit.ask(askBeforeQuery, select, query);
    }
    const { columns, cacheable } = await visit.askCached(select, askDescription, select, query.sql);
    checkColumns(select, columns);
    return new Selection(visit, select, query, columns, cacheable);
  }

  /** `SELECT *` must not publish password hashes, so they are shown only on request. */
  get visibleColumns(): string[] {
    const isHidden = (name: string) => getOwn(this.select.definition.columns, name)?.hidden ?? isPasswordName(name);
    return [...new Set(this.columns)].filter((name) => !isHidden(name));
  }

  get sortableColumns(): readonly string[] {
    const { sortable } = this.select.definition;
    return sortable === true ? this.visibleColumns : sortable || [];
  }

  async count(): Promise<number> {
    const [row] = await this.run(countQuery(this.query, this.columns), true);
    return Number(row!.total);
  }

  /** Without a slice, all of them. */
  async rows(slice?: Slice, cached = true): Promise<Row[]> {
    const { visit, select } = this;
    const rows = await this.run(slice ? sliceQuery(this.query, this.columns, slice) : this.query, cached);
    const isHooked = visit.site.hooks(select).some((hooks) => 'beforeShow' in hooks);
    return isHooked ? visit.ask(askBeforeShow, select, rows) : rows;
  }

  private async run(query: BoundQuery, wanted: boolean): Promise<Row[]> {
    const { visit, select } = this;
    const cached = wanted && select.definition.cache !== false;
    this.log.push(query);
    return visit.askCached(cached && this.isRepeatable ? select : undefined, askRows, select, query, cached);
  }
}

async function askBeforeQuery(visit: Visit, select: SavedSelect, filled: BoundQuery): Promise<BoundQuery> {
  let query = copyOf(filled);
  for (const hooks of visit.site.hooks(select)) {
    query = (await hooks.beforeQuery?.(query, visit.context(select))) ?? query;
  }
  return query;
}

async function askDescription({ site }: Visit, select: SavedSelect, sql: string) {
  const { kind, readOnly, columns, cacheable } = await site.database(select.definition).describe(sql);
  if (kind !== 'select' || !readOnly) throw invalidDefinition(`Saved query "${select.name}": ${CANNOT_WRITE}`);
  return { columns, cacheable };
}

async function askRows({ site, request }: Visit, select: SavedSelect, { sql, params }: BoundQuery, cached: boolean) {
  const options = cached ? { cache: (await site.openCache(request)).optionsFor(select) } : {};
  return site.database(select.definition).query<Row>(sql, params, options);
}

async function askBeforeShow(visit: Visit, select: SavedSelect, rows: readonly Row[]): Promise<Row[]> {
  const context = { ...visit.context(select), action: 'view' } as const;
  const hooks = visit.site.hooks(select);
  const shown: Row[] = [];
  for (let row of copyOf(rows)) {
    for (const hook of hooks) row = (await hook.beforeShow?.(row, context)) ?? row;
    shown.push(row);
  }
  return shown;
}

/**
 * Refuses settings that name a missing or ambiguous column. A link with another table's `id` would edit the wrong
 * record, and a misspelt `hidden` column would be shown.
 */
export function checkColumns({ name, definition }: SavedSelect, columns: readonly string[]): void {
  const links = [
    ...Object.values(definition.columns ?? {}).map(({ link }) => link),
    ...(definition.rowLinks ?? []).map(({ to }) => to),
  ];
  for (const column of links.flatMap((link) => (typeof link === 'object' ? Object.values(link.params ?? {}) : []))) {
    if (columns.indexOf(column) === columns.lastIndexOf(column)) continue;
    throw invalidDefinition(
      `Saved query "${name}": a link uses "${column}", but several columns have that name. Use AS.`,
    );
  }
  const sortable = typeof definition.sortable === 'object' ? definition.sortable : [];
  for (const column of [...Object.keys(definition.columns ?? {}), ...sortable]) {
    if (columns.includes(column)) continue;
    throw invalidDefinition(
      `Saved query "${name}": its result has no column "${column}".${didYouMean(column, columns)}`,
    );
  }
}
