import type { Content } from '../../definitions/common.js';
import type { RenderContext } from '../../http/render-context.js';
import { type ColumnSchema, isBinary, isText } from '../../tables.js';
import { quoteName } from '../../template/quoting.js';
import { kindOfColumn } from '../../typing/value-kinds.js';
import { hiddenInputs, renderControl } from '../../views/controls.js';
import { asText, html } from '../../views/html.js';
import { markerCondition, OPERATORS } from '../conditions.js';

const NULL_TESTS = ['isNull', 'notNull'];
const ORDERINGS = ['less', 'atMost', 'more', 'atLeast'];

/** A marker's name has only small letters, digits and "_". */
const suffixOf = (column: string) => column.toLowerCase().replace(/\W/g, (character) => `_${character.charCodeAt(0)}_`);
const valueName = (column: string) => `where_${suffixOf(column)}`;
const operatorName = (column: string) => `op_${suffixOf(column)}`;

/** The first is the default. */
function operatorsOf(column: ColumnSchema): string[] {
  const nullTests = column.nullable ? NULL_TESTS : [];
  if (isBinary(column)) return ['', ...NULL_TESTS];
  if (kindOfColumn(column)) return ['equals', 'differs', ...ORDERINGS, ...nullTests];
  if (column.baseType === 'enum') return ['equals', 'differs', ...nullTests];
  return ['contains', 'starts', 'equals', 'differs', ...(isText(column) ? ['isEmpty'] : []), ...nullTests];
}

const labelOf = (operator: string) => OPERATORS[operator]?.label ?? (operator === 'isEmpty' ? 'is empty' : 'any');

function chosenOperator({ parameters }: RenderContext, column: ColumnSchema): string {
  const operators = operatorsOf(column);
  return operators.find((name) => name === parameters.get(operatorName(column.name))) ?? operators[0]!;
}

function conditionOf(ctx: RenderContext, column: ColumnSchema): string | undefined {
  const operator = chosenOperator(ctx, column);
  if (operator === 'isEmpty') return `${quoteName(column.name)} = ''`;
  const name = valueName(column.name);
  const isActive = NULL_TESTS.includes(operator) || (operator !== '' && ctx.parameters.get(name)?.trim());
  return isActive ? markerCondition(quoteName(column.name), operator, `###WFQBE_${name}###`) : undefined;
}

/** The conditions that the address asks for. Values stay in markers, so they are read and bound as in any search. */
export function filterConditions(
  ctx: RenderContext,
  columns: readonly ColumnSchema[],
  key: readonly string[],
): string[] {
  const searched = columns.flatMap((column) => {
    if (isText(column)) return `${quoteName(column.name)} LIKE '%###WFQBE_SEARCH###%'`;
    return key.includes(column.name) && !isBinary(column) ? `${quoteName(column.name)} LIKE '###WFQBE_SEARCH###'` : [];
  });
  const search = ctx.parameters.get('search')?.trim() ? [`(${searched.join(' OR ') || '1 = 0'})`] : [];
  return [...search, ...columns.flatMap((column) => conditionOf(ctx, column) ?? [])];
}

/** The form sends every column's filter. Links need only those in use. */
export function dropIdleFilters(ctx: RenderContext, columns: readonly ColumnSchema[]): void {
  for (const { name } of columns.filter((column) => !conditionOf(ctx, column))) {
    ctx.parameters.delete(valueName(name));
    ctx.parameters.delete(operatorName(name));
  }
}

/** The parameters that narrow a table's list to the rows with these values. */
export const filterFor = (values: readonly [column: string, value: unknown][]): Record<string, string> =>
  Object.fromEntries(
    values.flatMap(([column, value]) => [
      [valueName(column), asText(value)],
      [operatorName(column), 'equals'],
    ]),
  );

export function renderFilters(
  ctx: RenderContext,
  columns: readonly ColumnSchema[],
  problems: ReadonlyMap<string, string>,
): Content {
  const input = (name: string, label: string, kind = 'text') =>
    renderControl({ kind, name, label, values: ctx.parameters.getAll(name), error: problems.get(name) });
  const filters = columns.map((column) => {
    const name = operatorName(column.name);
    const options = operatorsOf(column).map((value) => ({
      value,
      label: labelOf(value),
    }));
    const operator = renderControl({
      kind: 'select',
      name,
      label: column.name,
      options,
      values: [chosenOperator(ctx, column)],
    });
    const value = !isBinary(column) && input(valueName(column.name), `Value of ${column.name}`);
    return html`<div class="filter">${operator}${value}</div>`;
  });
  const active = columns
    .filter((column) => conditionOf(ctx, column))
    .map((column) => {
      const operator = chosenOperator(ctx, column);
      const hasValue = ![...NULL_TESTS, 'isEmpty'].includes(operator);
      return `${column.name} ${labelOf(operator)}${hasValue ? ` ${ctx.parameters.get(valueName(column.name))}` : ''}`;
    });
  const here = ctx.url(ctx.location.path);
  return html`<form class="card" role="search" method="get" action="${here}">
    <div class="finder">
      ${input('search', 'Text in any column, or a key', 'search')}
      <div class="buttons"><button class="primary">Search</button><a href="${here}">Reset</a></div>
    </div>
    <details ${problems.size > 0 && 'open'}>
      <summary>Filter by column${active.length > 0 && `: ${active.join('; ')}`}</summary>
      <div class="filters">${filters}</div>
    </details>
    ${['sort', 'dir', 'size'].map((name) => hiddenInputs(name, ctx.parameters.getAll(name)))}
  </form>`;
}
