import type { Content } from '../definitions/common.js';
import type { ColumnOptions } from '../definitions/queries.js';
import { fillTemplate } from '../template/fill.js';
import { readTemplate } from '../template/template.js';
import type { BuilderContext } from './builder.js';
import { type DraftEntry, labelOf, listOf } from './draft.js';
import { card, entryGroup, inputsFor, labelled } from './inputs.js';

const DISPLAYS = labelled({ '': 'text', image: 'an image', hidden: 'hidden' });

/** One entry for each column of the result. While the SQL does not work, the entries so far are kept. */
export async function displayEntries(context: BuilderContext, sqlOf: () => string): Promise<DraftEntry[]> {
  const entered = listOf(context.draft, 'display', 'name');
  try {
    const { sql } = fillTemplate(readTemplate(sqlOf()), () => ({ values: [1] }));
    const { columns } = await context.ctx.site.database(context).describe(sql);
    return [...new Set(columns)].map((name) => entered.find((entry) => entry.name === name) ?? { name });
  } catch {
    return entered;
  }
}

export function renderDisplay({ ctx }: BuilderContext, entries: readonly DraftEntry[]): Content {
  const groups = entries.map((entry, index) => {
    const { hidden, label, select } = inputsFor(entry, `display.${index}.`);
    return entryGroup(
      `Result column ${entry.name}`,
      hidden('name', entry.name!),
      label('label', 'Heading', ctx.site.languages),
      select('show', 'Show as', DISPLAYS),
    );
  });
  return groups.length > 0 && card('Display', groups);
}

export function columnOptionsOf(entries: readonly DraftEntry[]): Record<string, ColumnOptions> | undefined {
  const columns = entries.flatMap((entry) => {
    const options = {
      label: labelOf(entry, 'label'),
      hidden: entry.show === 'hidden' || undefined,
      image: entry.show === 'image' || undefined,
    };
    return Object.values(options).some(Boolean) ? [[entry.name!, options] as const] : [];
  });
  return columns.length > 0 ? Object.fromEntries(columns) : undefined;
}
