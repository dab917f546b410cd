import type { Content } from '../definitions/common.js';
import { type Control, controlId, hiddenInputs, type Option, renderControl } from '../views/controls.js';
import { html } from '../views/html.js';
import type { DraftEntry } from './draft.js';

/** Options from an object of values and their labels. */
export const labelled = (labels: Readonly<Record<string, string>>): Option[] =>
  Object.entries(labels).map(([value, label]) => ({ value, label }));

export const orNone = (options: readonly Option[], label = '–'): Option[] => [{ value: '', label }, ...options];

export const card = (title: string, ...content: Content[]): Content =>
  html`<section class="card">
    <h2>${title}</h2>
    ${content}
  </section>`;

export const grid = (...controls: Content[]): Content => html`<div class="grid">${controls}</div>`;

export const entryGroup = (legend: string, ...controls: Content[]): Content =>
  html`<fieldset class="entry">
    <legend>${legend}</legend>
    ${grid(controls)}
  </fieldset>`;

/** Makes the controls for the settings of a draft, or with a `prefix`, of one entry in its lists. */
export function inputsFor(entry: DraftEntry, prefix = '') {
  function input(kind: string, setting: string, label: string, more: Partial<Control> = {}): Content {
    const value = entry[setting];
    const name = prefix + setting;
    // The preview beside a builder may have a field of the same name.
    const id = `builder-${controlId(name)}`;
    return renderControl({ kind, name, id, label, values: value === undefined ? [] : [value], ...more });
  }
  return {
    input,
    text: (setting: string, label: string, more?: Partial<Control>) => input('text', setting, label, more),
    check: (setting: string, label: string) => input('checkbox', setting, label),
    select: (setting: string, label: string, options: readonly Option[]) =>
      input('select', setting, label, { options }),
    hidden: (setting: string, value: string) => hiddenInputs(prefix + setting, [value]),
    label: (setting: string, label: string, languages: readonly string[]) =>
      languages.map((code) => input('text', `${setting}@${code}`, languages.length > 1 ? `${label} (${code})` : label)),
  };
}
