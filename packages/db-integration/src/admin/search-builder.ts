import type { Choices } from '../definitions/common.js';
import { SEARCH_FIELD_TYPES, type SearchField } from '../definitions/queries.js';
import { type SavedSearch, visitorMarkers } from '../saved/saved-query.js';
import { renderSearchFields } from '../search/search-page.js';
import { plainOptions } from '../views/controls.js';
import { type Builder, requireValue, queryOptions, type BuilderContext } from './builder.js';
import { type DraftEntry, labelOf, listOf } from './draft.js';
import { card, entryGroup, inputsFor, orNone } from './inputs.js';

const TYPES = [...plainOptions(SEARCH_FIELD_TYPES), { value: 'none', label: 'leave out' }];

export function renderOptionInputs(context: BuilderContext, { select, text }: ReturnType<typeof inputsFor>) {
  const selects = queryOptions(context, (query) => query.type === 'select');
  return [select('optionsQuery', 'Options from', orNone(selects)), text('options', 'Or options, with commas')];
}

export function choicesOf({ optionsQuery, options }: DraftEntry): Choices | undefined {
  return optionsQuery ? { query: optionsQuery } : options?.split(',').flatMap((option) => option.trim() || []);
}

/** One for each marker of the chosen select. */
function entriesOf({ draft, queries }: BuilderContext): DraftEntry[] {
  const target = queries.get(draft.values.query ?? '');
  if (target?.type !== 'select') return [];
  const entered = listOf(draft, 'fields', 'name');
  return visitorMarkers(target).map((name) => {
    const type = target.markers.get(name)!.type?.startsWith('date') ? 'date' : 'text';
    return entered.find((entry) => entry.name === name) ?? { name, type };
  });
}

export const searchBuilder: Builder<SavedSearch> = {
  noun: 'search form',

  renderChoices(context) {
    const { languages } = context.ctx.site;
    const selects = queryOptions(context, (query) => query.type === 'select' && visitorMarkers(query).length > 0);
    const fields = entriesOf(context).map((entry, index) => {
      const inputs = inputsFor(entry, `fields.${index}.`);
      const { type = 'text' } = entry;
      return entryGroup(
        `Marker ${entry.name}`,
        inputs.hidden('name', entry.name!),
        inputs.select('type', 'Field', TYPES),
        type === 'hidden' && inputs.text('value', 'Value'),
        type !== 'hidden' &&
          type !== 'none' && [inputs.label('label', 'Label', languages), inputs.label('help', 'Help text', languages)],
        ['select', 'radio', 'checkbox'].includes(type) && renderOptionInputs(context, inputs),
      );
    });
    return card('Fields', inputsFor(context.draft.values).select('query', 'Select to search', orNone(selects)), fields);
  },

  define(context) {
    const fields = entriesOf(context).flatMap((entry) => {
      if (entry.type === 'none') return [];
      const type = entry.type as SearchField['type'];
      return [
        [
          entry.name!,
          {
            type,
            label: labelOf(entry, 'label'),
            help: labelOf(entry, 'help'),
            options: choicesOf(entry),
            value: entry.value,
          },
        ] as const,
      ];
    });
    const query = requireValue(context.draft.values.query, 'Choose a select that has markers.');
    return { type: 'search', query, fields: Object.fromEntries(fields) };
  },

  preview: async ({ ctx }, search) =>
    renderSearchFields(ctx, search, await ctx.site.catalog.select(search.definition.query)),
};
