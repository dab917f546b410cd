import { createHash } from 'node:crypto';
import type { Content } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { textIn } from '../http/body.js';
import { hiddenInputs } from '../views/controls.js';
import { type Editing, initialTexts, comparableTexts } from './editing.js';
import type { Field } from './fields.js';

// An edit form carries a hash of each field's initial value. Comparing it with the posted and the stored value shows
// whether this visitor changed the field, or someone else did meanwhile.
const SEEN = '_seen';

const digestOf = (field: Field, texts: readonly string[]) =>
  createHash('sha256')
    .update(`${field.name}\0${comparableTexts(field, texts)}`)
    .digest('base64url')
    .slice(0, 11);

/** Only fields that show their stored value get a hash, so that a hash cannot leak a hidden value. */
const detectsConflicts = ({ record, shown }: Editing, { name, type }: Field) =>
  record !== undefined &&
  !['password', 'computed', 'display'].includes(type) &&
  getOwn(record, name) === getOwn(shown, name);

export function seenField(editing: Editing): Content {
  const watched = editing.action === 'edit' ? editing.fields.filter((field) => detectsConflicts(editing, field)) : [];
  const digests = watched.map((field) => digestOf(field, initialTexts(editing, field)));
  return digests.length > 0 && hiddenInputs(SEEN, [digests.join('.')]);
}

/** Who changed a field since the form was rendered. It is also `mine` if nobody did, or both made the same change. */
export function changeOf(editing: Editing, field: Field, form: FormData, typed: readonly string[]) {
  const seen = textIn(form, SEEN);
  if (seen === '' || !detectsConflicts(editing, field)) return 'mine';
  const [stored, entered] = [digestOf(field, initialTexts(editing, field)), digestOf(field, typed)];
  if (seen.includes(stored) || stored === entered) return 'mine';
  return seen.includes(entered) ? 'theirs' : 'both';
}
