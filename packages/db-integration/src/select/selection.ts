import { didYouMean } from '@unstale/core';
import type { Database } from '@unstale/dbal';
import type { BoundQuery, Row } from '../definitions/common.js';
import { own } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import type { Visit } from '../http/visit.js';
import { CANNOT_WRITE, type SavedSelect } from '../saved/saved-query.js';
import { fillTemplate } from '../template/fill.js';
import { countQuery, type Slice, sliceQuery } from '../template/paging.js';
import type { MarkerValues } from './marker-values.js';

/**
 * A select with one visitor's values. What is cached is rows, under the statement and all its values, the server-set
 * ones included. Permissions, hooks and markup are worked out for each request, so none of them can reach another.
 */
export class Selection {
  /** The statements that were run, for the debug output. */
  readonly log: BoundQuery[] = [];

  private constructor(
    private readonly visit: Visit,
    readonly select: SavedSelect,
    private readonly db: Database,
    private readonly query: BoundQuery,
    readonly columns: readonly string[],
  ) {}

  static async of(visit: Visit, select: SavedSelect, { values }: MarkerValues): Promise<Selection> {
    let query = fillTemplate(select.template, (name) => values.get(name) ?? { values: [] });
    for (const hooks of visit.site.hooks(select)) {
      query = (await hooks.beforeQuery?.(query, visit.context(select))) ?? query;
    }
    const db = visit.site.database(select.definition);
    const { kind, readOnly, columns } = await db.describe(query.sql);
    if (kind !== 'select' || !readOnly) throw invalidDefinition(`Saved query "${select.name}": ${CANNOT_WRITE}`);
    checkColumns(select, columns);
    return new Selection(visit, select, db, query, columns);
  }

  get visibleColumns(): string[] {
    return [...new Set(this.columns)].filter((name) => !own(this.select.definition.columns, name)?.hidden);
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
    const rows = await this.run(slice ? sliceQuery(this.query, this.columns, slice) : this.query, cached);
    const hooks = this.visit.site.hooks(this.select).filter((hook) => 'beforeShow' in hook);
    if (hooks.length === 0) return rows;
    const context = { ...this.visit.context(this.select), action: 'view' } as const;
    const shown: Row[] = [];
    for (const stored of rows) {
      // A cache with `copy: false` hands every visitor the same objects.
      let row = { ...stored };
      for (const hook of hooks) row = (await hook.beforeShow?.(row, context)) ?? row;
      shown.push(row);
    }
    return shown;
  }

  private async run(query: BoundQuery, cached: boolean): Promise<Row[]> {
    const { cache = {} } = this.select.definition;
    const { site, request } = this.visit;
    const options = cached && cache ? { cache: { in: await site.openCache(request), ...cache } } : {};
    this.log.push(query);
    return this.db.query(query.sql, query.params, options);
  }
}

/** A misspelt `hidden` column would be on show, so it is an error. */
function checkColumns({ name, definition }: SavedSelect, columns: readonly string[]): void {
  const sortable = typeof definition.sortable === 'object' ? definition.sortable : [];
  for (const column of [...Object.keys(definition.columns ?? {}), ...sortable]) {
    if (columns.includes(column)) continue;
    throw invalidDefinition(
      `Saved query "${name}": its result has no column "${column}".${didYouMean(column, columns)}`,
    );
  }
}
