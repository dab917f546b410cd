import { didYouMean } from '../suggest.js';
import type { Choices } from '../definitions/common.js';
import { invalidDefinition } from '../errors.js';
import { requireAccess, mayView } from '../http/access.js';
import type { RenderContext } from '../http/render-context.js';
import type { Option } from '../views/controls.js';
import { asText } from '../views/html.js';
import { requireMarkers } from './marker-values.js';
import { Selection } from './selection.js';

export const MAX_OPTIONS = 1000;

/** Loads a field's options. Their select gets server-set and default marker values, never the visitor's. */
export async function loadOptions(ctx: RenderContext, choices: Choices): Promise<Option[]> {
  if (!('query' in choices)) {
    return choices.map((choice) =>
      typeof choice === 'object'
        ? { value: String(choice.value), label: ctx.label(choice.label) }
        : { value: String(choice), label: String(choice) },
    );
  }
  const select = await ctx.site.catalog.select(choices.query);
  await requireAccess(ctx, mayView(ctx, select));
  const selection = await Selection.of(ctx, select, await requireMarkers(ctx, select, new URLSearchParams()));
  const { columns } = selection;
  const { value = columns[0]!, label = selection.visibleColumns.find((name) => name !== value) ?? value } = choices;
  const refuse = (problem: string) => invalidDefinition(`Saved query "${select.name}" gives options, but ${problem}`);
  for (const name of [value, label]) {
    if (!columns.includes(name)) throw refuse(`has no column "${name}".${didYouMean(name, columns)}`);
  }
  const rows = await selection.rows({ offset: 0, size: MAX_OPTIONS + 1 });
  if (rows.length > MAX_OPTIONS) throw refuse(`more than ${MAX_OPTIONS}. Narrow it, or use a text field.`);
  return rows.flatMap((row) => (row[value] === null ? [] : { value: asText(row[value]), label: asText(row[label]) }));
}
