import type { Content } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { formatBytes } from '../http/body.js';
import { type Control, renderControl } from '../views/controls.js';
import { html } from '../views/html.js';
import { renderImages } from '../views/images.js';
import { readTyped } from './conversion.js';
import { type Editing, initialTexts } from './editing.js';
import type { Field } from './fields.js';
import { fileNamesIn, isImageName, isStoredName } from './stored-files.js';
import { type FormInput, removalName } from './submission.js';
import { summarize } from './summary.js';
import { acceptedExtensions, maxBytesOf, maxFilesOf } from './uploads.js';

const INPUTS: Partial<Record<Field['type'], Pick<Control, 'kind' | 'attributes'>>> = {
  email: { kind: 'email' },
  integer: { kind: 'text', attributes: { inputmode: 'numeric' } },
  number: { kind: 'text', attributes: { inputmode: 'decimal' } },
  date: { kind: 'date' },
  datetime: { kind: 'datetime-local', attributes: { step: 1 } },
  time: { kind: 'time', attributes: { step: 1 } },
};

/** `overrides` replace parts of the field's control. */
export function renderField(
  editing: Editing,
  field: Field,
  entries?: FormInput,
  overrides?: Partial<Control>,
): Content {
  const { ctx, record, context } = editing;
  const { name, label, required, type, settings } = field;
  const help = settings.help && ctx.label(settings.help);
  if (type === 'computed') return undefined;
  if (type === 'display') {
    const [pair] = summarize({ ...editing, fields: [field] }, editing.shown);
    return (
      pair &&
      html`<div class="field">
        <span class="name">${label}</span>${pair[1] || '–'}${help && html`<p class="help">${help}</p>`}
      </div>`
    );
  }
  const values = entries?.texts.get(name) ?? initialTexts(editing, field);
  const control: Control = {
    kind: 'text',
    name,
    label,
    required,
    values,
    help,
    error: entries?.errors.get(name),
    ...overrides,
  };
  const { custom } = field;
  if (custom) {
    return renderControl({
      ...control,
      custom: (attributes) => custom.render({ attributes, value: values[0] ?? '' }, context),
    });
  }
  if (type === 'upload') return renderUpload(editing, field, control, entries);
  if (type === 'password') {
    const keep = record && { required: false, help: help ?? ctx.text('keepPassword') };
    return renderControl({ ...control, kind: type, attributes: { autocomplete: 'new-password' }, ...keep });
  }
  const options = control.options ?? editing.options.get(name);
  if (options) {
    if (type === 'select' && settings.multiple) return renderControl({ ...control, kind: 'checkboxes', options });
    const blank = required && type === 'radio' ? [] : [{ value: '', label: ctx.text(required ? 'choose' : 'none') }];
    return renderControl({ ...control, kind: type === 'radio' ? type : 'select', options: [...blank, ...options] });
  }
  if (type === 'checkbox' || type === 'textarea') return renderControl({ ...control, kind: type });

  // A browser silently drops line breaks from an input, and empties a date input whose value it cannot read.
  const [text] = values;
  if (text?.includes('\n')) return renderControl({ ...control, kind: 'textarea' });
  const fits = text === undefined || !('problem' in readTyped(field, text));
  return renderControl({ ...control, ...(fits ? INPUTS[type] : {}) });
}

function renderUpload({ ctx, record }: Editing, field: Field, control: Control, entries?: FormInput): Content {
  const { settings, column } = field;
  const stored = fileNamesIn(getOwn(record, field.name));
  const maxBytes = maxBytesOf(ctx.site, settings);
  const size = formatBytes(maxBytes);
  const nameOf = (index: number) =>
    settings.multiple ? ctx.text('file', { number: index + 1 }) : ctx.text('currentFile');
  const links = stored.map((name, index) => {
    const image = isImageName(name) && renderImages(ctx, name, '');
    return (
      isStoredName(name) && html`<a class="file" href="${ctx.url(`_uploads/${name}`)}">${image}${nameOf(index)}</a> `
    );
  });
  const count = settings.multiple && ctx.text('fileCount', { max: maxFilesOf(settings, column) });
  const input = renderControl({
    ...control,
    kind: 'file',
    values: [],
    required: field.required && stored.length === 0,
    help: html`${control.help} ${count} ${ctx.text('fileLimit', { size })}
    ${links.length > 0 && html`<span class="files">${links}</span>`}`,
    error: control.error ?? (entries?.files.has(field.name) ? ctx.text('chooseAgain') : undefined),
    attributes: {
      accept: acceptedExtensions(settings)?.join(','),
      multiple: settings.multiple,
      'data-max-bytes': maxBytes,
      'data-too-large': ctx.text('tooLarge', { size }),
    },
  });
  if (stored.length === 0 || (field.required && !settings.multiple)) return input;
  const removal = { name: removalName(field), values: entries?.texts.get(removalName(field)) };
  if (!settings.multiple)
    return [input, renderControl({ ...removal, kind: 'checkbox', label: ctx.text('removeFile') })];
  const options = stored.map((value, index) => ({ value, label: nameOf(index) }));
  return [input, renderControl({ ...removal, kind: 'checkboxes', label: ctx.text('removeFiles'), options })];
}
