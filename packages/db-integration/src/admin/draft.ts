import type { Label } from '../definitions/common.js';
import { plainText } from '../http/body.js';

/** One row of a builder's list, such as a join or a condition. */
export type DraftEntry = Readonly<Record<string, string | undefined>>;

/** What is entered in a builder. It is stored beside the definition made from it, so the builder can be reopened. */
export interface Draft {
  readonly values: DraftEntry;
  readonly lists: Readonly<Record<string, readonly DraftEntry[] | undefined>>;
}

const LIST_FIELD = /^(columns|joins|conditions|order|fields|display)\.(\d{1,3})\.([a-z][\w@-]{0,40})$/i;
const PLAIN_FIELD = /^[a-z][\w@-]{0,40}$/i;

/** Form fields are named `setting`, or `list.index.setting`. */
export function readDraft(form: FormData): Draft {
  const values: [string, string][] = [];
  const lists = new Map<string, [string, string][][]>();
  const seen = new Set<string>();
  for (const [name, value] of form) {
    if (typeof value !== 'string' || seen.has(name)) continue;
    seen.add(name);
    const [, list, index, setting] = LIST_FIELD.exec(name) ?? [];
    if ((!list && !PLAIN_FIELD.test(name)) || name === 'intent' || name === 'revision') continue;
    const text = plainText(value);
    if (text === '') continue;
    if (list === undefined) values.push([name, text]);
    else {
      if (!lists.has(list)) lists.set(list, []);
      (lists.get(list)![Number(index)] ??= []).push([setting!, text]);
    }
  }
  const entriesOf = (rows: [string, string][][]) => rows.filter(Boolean).map((row) => Object.fromEntries(row));
  return {
    values: Object.fromEntries(values),
    lists: Object.fromEntries([...lists].map(([name, rows]) => [name, entriesOf(rows)])),
  };
}

/** The entries of a list in which the `essential` setting is filled in. The others are blank rows of the form. */
export const listOf = (draft: Draft, list: string, essential: string): DraftEntry[] =>
  (draft.lists[list] ?? []).filter((entry) => entry[essential] !== undefined);

/** A label is entered once for each language, as `label@en`. */
export function labelOf(entry: DraftEntry, setting: string): Label | undefined {
  const texts = Object.entries(entry).flatMap(([name, text]) =>
    name.startsWith(`${setting}@`) ? [[name.slice(setting.length + 1), text!] as const] : [],
  );
  return texts.length > 0 ? Object.fromEntries(texts) : undefined;
}
