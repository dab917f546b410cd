import { stringify } from 'csv-stringify/sync';
import type { Row } from '../definitions/common.js';
import { EXPORT_FORMATS, type ExportFormat } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import { RequestError } from '../errors.js';
import { requireAccess, mayView } from '../http/access.js';
import { respond } from '../http/respond.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { asText, markupOf } from '../views/html.js';
import { parameterName, readSorting } from './list-state.js';
import { requireMarkers, parameterError } from './marker-values.js';
import { Selection } from './selection.js';

interface ExportData {
  readonly columns: readonly string[];
  readonly labels: readonly string[];
  readonly rows: readonly Row[];
}

/** Prevents CSV formula injection: a leading apostrophe makes a cell text. A plain negative number needs none. */
function escapeFormula(value: unknown): string {
  const text = asText(value);
  return /^(\s*[=+\-@＝＋－＠]|[\t\r\n])/.test(text) && !/^-\d+(\.\d+)?(e[+-]?\d+)?$/.test(text) ? `'${text}` : text;
}

const NOT_XML = /[^\t\n\r\x20-\ud7ff\ue000-\ufffd\u{10000}-\u{10ffff}]/gu;
const xmlText = (text: string) => markupOf(text.replace(NOT_XML, '\ufffd')).replaceAll('\r', '&#13;');

const jsonValue = (value: unknown) =>
  typeof value === 'bigint' || value instanceof Uint8Array ? asText(value) : (value ?? null);

const WRITERS: Record<ExportFormat, { type: string; write(data: ExportData): string }> = {
  csv: {
    type: 'text/csv',
    write({ columns, labels, rows }) {
      const records = [
        labels.map(escapeFormula),
        ...rows.map((row) => columns.map((name) => escapeFormula(row[name]))),
      ];
      // Excel needs the byte-order mark to read UTF-8. Some locales split at ";", so values that hold one are quoted.
      return stringify(records, { bom: true, record_delimiter: 'windows', quoted_match: /[;\t\r\n]/ });
    },
  },
  xml: {
    type: 'application/xml',
    write({ columns, rows }) {
      const field = (name: string, value: unknown) =>
        `<field name="${xmlText(name)}"${value == null ? ' null="true"/>' : `>${xmlText(asText(value))}</field>`}`;
      const lines = rows.map((row) => `  <row>${columns.map((name) => field(name, row[name])).join('')}</row>\n`);
      return `<?xml version="1.0" encoding="UTF-8"?>\n<rows>\n${lines.join('')}</rows>\n`;
    },
  },
  json: {
    type: 'application/json',
    write: ({ columns, rows }) =>
      JSON.stringify(rows.map((row) => Object.fromEntries(columns.map((name) => [name, jsonValue(row[name])])))),
  },
};

export const formatsOf = ({ definition }: SavedSelect): readonly ExportFormat[] =>
  definition.export === false ? [] : (definition.export?.formats ?? EXPORT_FORMATS);

/** Exports all matching rows. They bypass the cache, where they would evict many pages. */
export async function exportRows(ctx: RequestContext, select: SavedSelect, format: string): Promise<Response> {
  const formats = formatsOf(select);
  if (!formats.includes(format as ExportFormat)) {
    const problem = `${ctx.text('invalidChoice')} (${['html', ...formats].join(', ')})`;
    throw parameterError(ctx, parameterName(select, 'format'), problem);
  }
  const open = async (query: SavedSelect) => Selection.of(ctx, query, await requireMarkers(ctx, query, ctx.parameters));
  let selection = await open(select);
  const sorting = readSorting(ctx, selection);
  const other = select.definition.export && select.definition.export.query;
  if (other) {
    const source = await ctx.site.catalog.select(other);
    await requireAccess(ctx, mayView(ctx, source));
    selection = await open(source);
  }

  const { maxExportRows: max = 100_000 } = ctx.site.options;
  const columns = selection.visibleColumns;
  const canSort = sorting && (!other || columns.includes(sorting.column));
  const rows = await selection.rows({ sorting: canSort ? sorting : undefined, offset: 0, size: max + 1 }, false);
  if (rows.length > max) throw new RequestError(400, ctx.text('exportTooLarge', { max }));
  const labels = columns.map((name) => ctx.label(getOwn(selection.select.definition.columns, name)?.label ?? name));
  const writer = WRITERS[format as ExportFormat];
  return respond(ctx, writer.write({ columns, labels, rows }), 200, {
    'content-type': `${writer.type}; charset=utf-8`,
    'content-disposition': `attachment; filename="${select.name}.${format}"`,
  });
}
