import type { Awaitable, Choices, Content, Label, Link, PageContext, Row, Scalar, WriteAction } from './common.js';
import type { WriteContext } from './hooks.js';
import type { QueryBase } from './queries.js';

export const WRITE_ACTIONS = ['insert', 'edit', 'delete'] as const;
export const FIELD_TYPES = [
  'text',
  'textarea',
  'email',
  'integer',
  'number',
  'date',
  'datetime',
  'time',
  'checkbox',
  'select',
  'radio',
  'relation',
  'password',
  'upload',
  'display',
  'computed',
] as const;

export type BuiltInFieldType = (typeof FIELD_TYPES)[number];

/** Whatever is left out comes from the column's definition. */
export interface FormField {
  /** A built-in type, or a name from `fieldTypes`. */
  readonly type?: BuiltInFieldType | (string & {});
  readonly label?: Label;
  readonly help?: Label;
  readonly required?: boolean;
  /** The forms that have the field. Default: both. */
  readonly on?: readonly ('insert' | 'edit')[];
  /** What a new form starts with. */
  readonly default?: Scalar;
  /** For `select` and `radio`. */
  readonly options?: Choices;
  /** For `select`: any number of options, stored with commas between them. */
  readonly multiple?: boolean;
  /** For `relation`. Default: the column's foreign key, labelled by that table's first text column. */
  readonly relation?: { readonly table?: string; readonly value?: string; readonly label?: string };
  /** For `upload`: the file name extensions allowed, such as `.png`. */
  readonly accept?: readonly string[];
  /** For `upload`: a limit below the application's. */
  readonly maxBytes?: number;
  /** Makes the field `computed`: the server sets it, and the form does not show it. */
  readonly value?: Scalar | null | ((values: Row, context: WriteContext) => unknown);
  /** For `password`: replaces the built-in scrypt hash. */
  hash?(password: string): Awaitable<string>;
}

export type Parsed = { readonly value: unknown } | { readonly error: Label };

export interface CustomFieldType {
  /** Gives the control alone. Put `attributes` into its tag: they name it and tie it to its label and message. */
  render(field: { readonly attributes: Content; readonly value: string }, context: PageContext): Content;
  /** Turns what was typed into the value to store. It is not asked about an empty field. */
  parse?(text: string, context: PageContext): Awaitable<Parsed>;
  /** Turns a stored value into the control's text. */
  format?(value: unknown, context: PageContext): string;
}

export interface Notice {
  readonly to?: string | readonly string[];
  /** An `email` field whose value also gets the notice. */
  readonly toField?: string;
  readonly subject?: Label;
  /** Default: every write. */
  readonly on?: readonly WriteAction[];
}

export interface FormQuery extends QueryBase {
  readonly type: 'form';
  readonly table: string;
  readonly connection?: string;
  /** The columns that identify a record. Default: the primary key. */
  readonly key?: readonly string[];
  /** By column, in the order shown. Default: every column that can be typed in. */
  readonly fields?: Readonly<Record<string, FormField>>;
  /** Default: all three. */
  readonly actions?: readonly WriteAction[];
  /** Shows the values for review before an insert or edit. Deleting always asks. */
  readonly confirm?: boolean;
  /** Where to go after an insert or edit. The link's row is the saved record, with its new key. */
  readonly redirect?: Link;
  readonly redirectAfterDelete?: Link;
  readonly notify?: readonly Notice[];
}
