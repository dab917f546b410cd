import { didYouMean } from '../suggest.js';
import type { BoundQuery, Row } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition, messageOf } from '../errors.js';
import type { RenderContext } from '../http/render-context.js';
import { CANNOT_WRITE, type SavedSelect } from '../saved/saved-query.js';
import { isPasswordName } from '../tables.js';
import { countQuery, type Slice, sliceQuery } from '../template/paging.js';
import { type MarkerValues, parameterError } from './marker-values.js';

/** A select with one visitor's values. Its rows are cached under the statement and all its values, server-set or not. */
export class Selection {
  /** The statements that were run, for the debug output. */
  readonly log: BoundQuery[] = [];

  private constructor(
    private readonly ctx: RenderContext,
    readonly select: SavedSelect,
    private readonly query: BoundQuery,
    readonly columns: readonly string[],
    private readonly markers: MarkerValues,
  ) {}

  static async of(ctx: RenderContext, select: SavedSelect, markers: MarkerValues): Promise<Selection> {
    let { query } = markers;
    for (const hooks of ctx.site.hooks(select)) {
      if (hooks.beforeQuery) query = (await hooks.beforeQuery(query, ctx.hostContext(select))) ?? query;
    }
    const { kind, readOnly, columns, cacheable } = await ctx.site.database(select.definition).describe(query.sql);
    if (kind !== 'select' || !readOnly) throw invalidDefinition(`Saved query "${select.name}": ${CANNOT_WRITE}`);
    ctx.isRepeatable &&= cacheable;
    checkColumns(select, columns);
    return new Selection(ctx, select, query, columns, markers);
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
    const { ctx, select } = this;
    const rows = await this.run(slice ? sliceQuery(this.query, this.columns, slice) : this.query, cached);
    for (const hooks of ctx.site.hooks(select)) {
      if (!hooks.beforeShow) continue;
      const context = { ...ctx.hostContext(select), action: 'view' } as const;
      for (const [index, row] of rows.entries()) rows[index] = (await hooks.beforeShow(row, context)) ?? row;
    }
    return rows;
  }

  private async run(query: BoundQuery, cached: boolean): Promise<Row[]> {
    const { ctx, select } = this;
    const { cache = {} } = select.definition;
    this.log.push(query);
    const options = cached && cache ? { cache: { ...cache, in: await ctx.site.cache.open() } } : {};
    try {
      return await ctx.site.database(select.definition).query<Row>(query.sql, query.params, options);
    } catch (error) {
      // Each engine has its own syntax for patterns, so only the engine can tell that one is wrong.
      const pattern = this.markers.patterns[0];
      if (pattern === undefined || !/regular expression|regex/i.test(messageOf(error))) throw error;
      throw parameterError(ctx, pattern, ctx.text('invalidPattern'));
    }
  }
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
