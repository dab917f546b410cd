import type { Row } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { displayValue } from '../select/cells.js';
import { holdsPasswords } from '../tables.js';
import { type Editing, textsOf } from './editing.js';
import type { Field } from './fields.js';

/** What a field's control holds, in words: an option's label, "Yes" or "No". */
export function displayText({ ctx, options }: Editing, field: Field, texts: readonly string[]): string {
  if (field.type === 'checkbox') return ctx.text(texts.length > 0 ? 'yes' : 'no');
  if (field.type === 'datetime') return texts.join().replace('T', ' ');
  const offered = options.get(field.name);
  return texts.map((text) => offered?.find((option) => option.value === text)?.label ?? text).join(', ');
}

/** A record as labels and texts, without its passwords and the values that the server computes. */
export function summarize(editing: Editing, record: Row): [label: string, text: string][] {
  return editing.fields
    .filter(({ type, column }) => type !== 'password' && type !== 'computed' && !holdsPasswords(column))
    .map((field) => {
      const value = getOwn(record, field.name);
      if (value instanceof Uint8Array) return [field.label, displayValue(editing.ctx, value)];
      return [field.label, displayText(editing, field, textsOf(editing, field, value))];
    });
}
