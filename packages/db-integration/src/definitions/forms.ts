import type { Awaitable, Choices, Content, Label, Link, PageContext, Row, Scalar, WriteAction } from './common.js';
import type { WriteContext } from './hooks.js';
import type { QueryBase } from './query-base.js';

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

/** One field of a form. Any setting that is left out is derived from the column's definition. */
export interface FormField {
  /** A built-in type, or a name from `fieldTypes`. */
  readonly type?: BuiltInFieldType | (string & {});
  /** The field's label. Default: the column's name in words, such as "Published at". */
  readonly label?: Label;
  /** A hint that is shown below the control. */
  readonly help?: Label;
  /** Whether an empty value is refused. Default: true if the column cannot be left empty. */
  readonly required?: boolean;
  /** The forms that have the field. Default: both. */
  readonly on?: readonly ('insert' | 'edit')[];
  /** What a new form starts with. */
  readonly default?: Scalar;
  /** For `select` and `radio`: the options. Default: the members of an ENUM or SET column. */
  readonly options?: Choices;
  /**
   * For `select` and `upload`: allows several options or files, stored with commas between them. Default: true for a
   * SET column.
   */
  readonly multiple?: boolean;
  /** For `relation`: the table whose rows are the options. Default: the target of the column's foreign key. */
  readonly relation?: {
    /** The related table. Default: the one that the foreign key refers to. */
    readonly table?: string;
    /** The column whose value is stored. Default: the referenced column, or else the primary key. */
    readonly value?: string;
    /** The column that is shown. Default: `title`, `name` or `label`, else first and last name, else the first text column. */
    readonly label?: string;
    /** The name of a form for the related table, with which a record can be added without leaving this form. */
    readonly form?: string;
  };
  /** For `upload`: the file name extensions allowed, such as `.png`. Default: any. */
  readonly accept?: readonly string[];
  /** For `upload`: the largest file. It can only lower `uploads.maxBytes`, which is the default. */
  readonly maxBytes?: number;
  /** Makes the field `computed`: the server sets it, and the form does not show it. */
  readonly value?:
    | Scalar
    | null
    | {
        /** The time of saving in UTC, as the column needs it: a date, a time, both, or Unix time. */
        readonly now: true;
      }
    | ((values: Row, context: WriteContext) => unknown);
  /** For `password`: replaces the built-in scrypt hash. */
  hash?(password: string): Awaitable<string>;
}

export type Parsed =
  | {
      /** The value to store. */
      readonly value: unknown;
    }
  | {
      /** The message that tells the visitor what is wrong. */
      readonly error: Label;
    };

/** A field type of your own, registered under a name in the `fieldTypes` option. */
export interface CustomFieldType {
  /** Returns the control, without its label and messages. */
  render(
    field: {
      /** Put these into the control's tag. They name it, and tie it to its label and messages. */
      readonly attributes: Content;
      /** The text that the control should hold. */
      readonly value: string;
    },
    context: PageContext,
  ): Content;
  /** Turns the entered text into the value to store, or an error. It is not called for an empty field. */
  parse?(text: string, context: PageContext): Awaitable<Parsed>;
  /** Turns a stored value into the control's text. */
  format?(value: unknown, context: PageContext): string;
}

export interface Notice {
  /** The recipients. Each gets a separate message. */
  readonly to?: string | readonly string[];
  /** An `email` field whose value also gets the notice. */
  readonly toField?: string;
  /** The subject line. Default: a built-in text that names the action and the form. */
  readonly subject?: Label;
  /** The actions after which the notice is sent. Default: all. */
  readonly on?: readonly WriteAction[];
}

/** A saved query that inserts, edits and deletes the records of one table. Every action needs `authorize`. */
export interface FormQuery extends QueryBase {
  readonly type: 'form';
  /** The table that the form writes to. */
  readonly table: string;
  /** The name of one of the `connections`. Default: `db`. */
  readonly connection?: string;
  /** The columns that identify a record. Default: the primary key. */
  readonly key?: readonly string[];
  /** By column, in the order shown. Default: every column that can be typed in. */
  readonly fields?: Readonly<Record<string, FormField>>;
  /** What the form can do. Default: insert, edit and delete. */
  readonly actions?: readonly WriteAction[];
  /** Shows the values for review before an insert or edit. Deleting always asks. Default: false. */
  readonly confirm?: boolean;
  /**
   * Where to go after an insert or edit. The link's row is the saved record, with its new key. Default: a page that
   * confirms the write.
   */
  readonly redirect?: Link;
  /** Where to go after a delete. Default: a page that confirms it. */
  readonly redirectAfterDelete?: Link;
  /** Emails to send after a write. They need the `mail` option. */
  readonly notify?: readonly Notice[];
}
