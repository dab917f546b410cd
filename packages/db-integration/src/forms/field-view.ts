import type { Content } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { formatBytes } from '../http/body.js';
import { type Control, renderControl } from '../views/controls.js';
import { html } from '../views/html.js';
import { readTyped } from './conversion.js';
import { type Editing, initialTexts } from './editing.js';
import type { Field } from './fields.js';
import { type FormInput, removalName } from './submission.js';
import { summarize } from './summary.js';
import { acceptedExtensions, isStoredName, maxBytesOf } from './uploads.js';

const INPUTS: Partial<Record<Field['type'], Pick<Control, 'kind' | 'attributes'>>> = {
  email: { kind: 'email' },
  integer: { kind: 'text', attributes: { inputmode: 'numeric' } },
  number: { kind: 'text', attributes: { inputmode: 'decimal' } },
  date: { kind: 'date' },
  datetime: { kind: 'datetime-local', attributes: { step: 1 } },
  time: { kind: 'time', attributes: { step: 1 } },
};

export function renderField(editing: Editing, field: Field, entries?: FormInput): Content {
  const { visit, record, context } = editing;
  const { name, label, required, type, settings } = field;
  if (type === 'computed') return undefined;
  if (type === 'display') {
    const [pair] = summarize({ ...editing, fields: [field] }, editing.shown);
    return pair && html`<div class="field"><span class="name">${label}</span>${pair[1] || '–'}</div>`;
  }
  const values = entries?.texts.get(name) ?? initialTexts(editing, field);
  const help = settings.help && visit.label(settings.help);
  const control: Control = { kind: 'text', name, label, required, values, help, error: entries?.errors.get(name) };
  const { custom } = field;
  if (custom) {
    return renderControl({
      ...control,
      custom: (attributes) => custom.render({ attributes, value: values[0] ?? '' }, context),
    });
  }
  if (type === 'upload') return renderUpload(editing, field, control, entries);
  if (type === 'password') {
    const keep = record && { required: false, help: help ?? visit.text('keepPassword') };
    return renderControl({ ...control, kind: type, attributes: { autocomplete: 'new-password' }, ...keep });
  }
  const options = editing.options.get(name);
  if (options) {
    if (type === 'select' && settings.multiple) return renderControl({ ...control, kind: 'checkboxes', options });
    const blank = required && type === 'radio' ? [] : [{ value: '', label: visit.text(required ? 'choose' : 'none') }];
    return renderControl({ ...control, kind: type === 'radio' ? type : 'select', options: [...blank, ...options] });
  }
  if (type === 'checkbox' || type === 'textarea') return renderControl({ ...control, kind: type });

  // A browser silently drops line breaks from an input, and empties a date input whose value it cannot read.
  const [text] = values;
  if (text?.includes('\n')) return renderControl({ ...control, kind: 'textarea' });
  const fits = text === undefined || !('problem' in readTyped(field, text));
  return renderControl({ ...control, ...(fits ? INPUTS[type] : {}) });
}

function renderUpload({ visit, record }: Editing, field: Field, control: Control, entries?: FormInput): Content {
  const current = getOwn(record, field.name);
  const limit = visit.text('fileLimit', { size: formatBytes(maxBytesOf(visit.site, field.settings)) });
  const link =
    isStoredName(current) && html`<a href="${visit.url(`_uploads/${current}`)}">${visit.text('currentFile')}</a>`;
  const input = renderControl({
    ...control,
    kind: 'file',
    values: [],
    required: field.required && !current,
    help: html`${control.help} ${limit} ${link}`,
    error: control.error ?? (entries?.files.has(field.name) ? visit.text('chooseAgain') : undefined),
    attributes: { accept: acceptedExtensions(field.settings)?.join(',') },
  });
  if (!current || field.required) return input;
  const name = removalName(field);
  return [
    input,
    renderControl({ kind: 'checkbox', name, label: visit.text('removeFile'), values: entries?.texts.get(name) }),
  ];
}
