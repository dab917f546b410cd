import { createHash } from 'node:crypto';
import type { Content } from '../definitions/common.js';
import { own } from '../definitions/rules.js';
import { textIn } from '../http/body.js';
import { hiddenInputs } from '../views/controls.js';
import { type Editing, initialTexts, spellTexts } from './editing.js';
import type { Field } from './fields.js';

// An edit form carries a digest of what each field started with. That tells this visitor's changes from those that
// someone else saved meanwhile.
const SEEN = '_seen';

const digestOf = (field: Field, texts: readonly string[]) =>
  createHash('sha256')
    .update(`${field.name}\0${spellTexts(field, texts)}`)
    .digest('base64url')
    .slice(0, 11);

/** Only what the form shows as it is stored, so that a digest gives nothing away. */
const isWatched = ({ record, shown }: Editing, { name, type }: Field) =>
  record !== undefined && !['password', 'computed', 'display'].includes(type) && own(record, name) === own(shown, name);

export function seenField(editing: Editing): Content {
  const watched = editing.action === 'edit' ? editing.fields.filter((field) => isWatched(editing, field)) : [];
  const digests = watched.map((field) => digestOf(field, initialTexts(editing, field)));
  return digests.length > 0 && hiddenInputs(SEEN, [digests.join('.')]);
}

/** Who changed a field since the form was sent out. `mine` also when nobody did, or both did alike. */
export function changeOf(editing: Editing, field: Field, form: FormData, typed: readonly string[]) {
  const seen = textIn(form, SEEN);
  if (seen === '' || !isWatched(editing, field)) return 'mine';
  const [stored, entered] = [digestOf(field, initialTexts(editing, field)), digestOf(field, typed)];
  if (seen.includes(stored) || stored === entered) return 'mine';
  return seen.includes(entered) ? 'theirs' : 'both';
}
