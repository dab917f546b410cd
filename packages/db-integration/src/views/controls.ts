import type { Content } from '../definitions/common.js';
import { attributes, type Attributes, html, type Html } from './html.js';

export interface Option {
  readonly value: string;
  readonly label: string;
}

export interface Control {
  /** `textarea`, `select`, `radio`, `checkboxes`, or the type of an `<input>`. */
  readonly kind: string;
  readonly name: string;
  /** Default: made from the name. */
  readonly id?: string;
  readonly label: string;
  /** What is entered or chosen. */
  readonly values?: readonly string[];
  readonly options?: readonly Option[];
  readonly help?: Content;
  readonly error?: string;
  readonly required?: boolean;
  readonly attributes?: Attributes;
  /** Makes the control itself, given its attributes. */
  readonly custom?: (attributes: Content) => Content;
}

export const controlId = (name: string): string =>
  `field-${name.replace(/[^\w.]/g, (character) => `-${character.charCodeAt(0)}-`)}`;

export const plainOptions = (values: Iterable<string>): Option[] =>
  [...values].map((value) => ({ value, label: value }));

export const hiddenInputs = (name: string, values: readonly (string | number)[]): Html[] =>
  values.map((value) => html`<input type="hidden" name="${name}" value="${value}" />`);

/** A control with its label, help and message, tied together for screen readers. */
export function renderControl(control: Control): Content {
  const { kind, name, label, values = [], options = [], help, error, required } = control;
  if (kind === 'hidden') return hiddenInputs(name, values);
  const id = control.id ?? controlId(name);
  const caption = html`${label}${required && html` <span class="mark" aria-hidden="true">*</span>`}`;
  const notes = html`${help && html`<p class="help" id="${id}-help">${help}</p>`}
  ${error && html`<p class="error" id="${id}-error">${error}</p>`}`;
  const describedBy = [help && `${id}-help`, error && `${id}-error`].filter(Boolean).join(' ') || undefined;
  const state = { id, 'aria-describedby': describedBy, 'aria-invalid': error && 'true' };

  if (kind === 'radio' || kind === 'checkboxes') {
    const inputs = options.map(({ value, label: text }, index) => {
      const own = kind === 'radio' ? { type: 'radio', required } : { type: 'checkbox' };
      const all = attributes({ ...own, id: `${id}-${index}`, name, value, checked: values.includes(value) });
      return html`<label class="option"><input ${all} />${text}</label>`;
    });
    return html`<fieldset class="field" ${attributes(state)}>
      <legend>${caption}</legend>
      <div class="options">${inputs}</div>
      ${notes}
    </fieldset>`;
  }

  const shared = attributes({ name, ...state, required, ...control.attributes });
  if (kind === 'checkbox' && !control.custom) {
    const value = options[0]?.value ?? '1';
    const own = attributes({ value, checked: values.includes(value) });
    return html`<div class="field wide">
      <div>
        <label class="option"><input type="checkbox" ${shared}${own} />${caption}</label>
      </div>
      ${notes}
    </div>`;
  }
  const input = control.custom ? control.custom(shared) : renderInput(control, shared);
  return html`<div class="field"><label for="${id}">${caption}</label>${input}${notes}</div>`;
}

function renderInput({ kind, values = [], options = [] }: Control, shared: Content): Html {
  // Browsers drop a line break after the opening tag. Add one, so that a value's leading line break survives.
  // prettier-ignore
  if (kind === 'textarea') return html`<textarea rows="6"${shared}>\n${values[0]}</textarea>`;
  if (kind !== 'select') return html`<input type="${kind}" ${shared}${attributes({ value: values[0] })} />`;
  const entries = options.map(({ value, label }) => {
    return html`<option ${attributes({ value, selected: values.includes(value) })}>${label}</option>`;
  });
  return html`<select ${shared}>
    ${entries}
  </select>`;
}
