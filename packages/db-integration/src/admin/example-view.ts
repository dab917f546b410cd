import type { Content } from '../definitions/common.js';
import { plainOptions } from '../views/controls.js';
import { attributes, html } from '../views/html.js';
import { tableOptions, type BuilderContext } from './builder.js';
import { operatorOf, OPERATORS } from './conditions.js';
import { type DraftEntry, listOf } from './draft.js';
import { columnsOf, sourcesOf } from './example-query.js';
import { card, entryGroup, inputsFor, labelled, orNone } from './inputs.js';

const JOIN_TYPES = labelled({ inner: 'matching', left: 'all' });
const CONNECTORS = labelled({ and: 'and', or: 'or' });
const DIRECTIONS = labelled({ asc: 'ascending', desc: 'descending' });
const COMPARISONS = Object.entries(OPERATORS).map(([value, { label }]) => ({ value, label }));

/** Each list ends with an empty entry. Filling that in adds another, and emptying an entry removes it. */
export function renderExample(context: BuilderContext): Content {
  const { draft, ctx } = context;
  const tables = orNone(tableOptions(context));
  const tableChoice = inputsFor(draft.values).select('table', 'Table', tables);
  const sources = sourcesOf(context);
  if (sources.length === 0) return card('Tables', tableChoice);
  const names = [...columnsOf(sources).keys()];
  const columns = plainOptions(names);
  const listed = (list: string): DraftEntry[] => [
    ...listOf(draft, list, 'column').filter((entry) => names.includes(entry.column!)),
    {},
  ];

  const joins = [...sources.slice(1), undefined].map((source, index) => {
    const { select } = inputsFor(source?.join ?? {}, `joins.${index}.`);
    const among = (part: typeof sources) => orNone(plainOptions(columnsOf(part).keys()), 'foreign key');
    return entryGroup(
      `Join ${index + 1}`,
      select('table', 'Joined table', tables),
      source && [
        select('type', 'Keep rows', JOIN_TYPES),
        select('left', 'Where', among(sources.slice(0, index + 1))),
        select('right', 'Equals', among([source])),
      ],
    );
  });

  const shown = listOf(draft, 'columns', 'column').map((entry) => entry.column);
  const boxes = names.map((value, index) => {
    const name = `columns.${index}.column`;
    const state = attributes({ id: name, name, value, checked: shown.includes(value) });
    return html`<label class="option"><input type="checkbox" ${state} />${value}</label>`;
  });

  const hasServerValues = Object.values(ctx.site.options.markers ?? {}).some((marker) => 'value' in marker);
  const valueSources = labelled({
    value: 'a value',
    marker: 'a marker',
    now: 'now',
    ...(hasServerValues && { server: 'a server-set marker' }),
  });
  const conditions = listed('conditions').map((entry, index) => {
    const { select, text } = inputsFor(entry, `conditions.${index}.`);
    const isMarker = entry.source === 'marker' || entry.source === 'server';
    return entryGroup(
      `Condition ${index + 1}`,
      entry.column && index > 0 && select('connector', 'Combine', CONNECTORS),
      select('column', 'Column', orNone(columns)),
      entry.column && select('operator', 'Comparison', COMPARISONS),
      entry.column &&
        !operatorOf(entry.operator).sql.startsWith('IS ') && [
          select('source', 'Compare with', valueSources),
          entry.source !== 'now' && text('value', isMarker ? 'Marker name' : 'Value'),
        ],
    );
  });

  const order = listed('order').map((entry, index) => {
    const { select } = inputsFor(entry, `order.${index}.`);
    const direction = entry.column && select('direction', 'Direction', DIRECTIONS);
    return entryGroup(`Order ${index + 1}`, select('column', 'Sort by', orNone(columns)), direction);
  });

  return [
    card('Tables', tableChoice, joins),
    card(
      'Columns',
      html`<fieldset>
        <legend class="help">With none ticked, all are shown. Passwords never are.</legend>
        <div class="options">${boxes}</div>
      </fieldset>`,
    ),
    card(
      'Conditions',
      conditions,
      html`<p class="help">
        A marker takes its value from the address or a search form; while it is empty, its condition drops out. "Or"
        ties a condition to the one above it.
      </p>`,
    ),
    card('Order', order),
  ];
}
