import type { Database } from '@unstale/dbal';
import type { Row, WriteAction } from '../definitions/common.js';
import type { WriteContext } from '../definitions/hooks.js';
import { getOwn } from '../definitions/rules.js';
import { RequestError } from '../errors.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedForm } from '../saved/saved-query.js';
import type { TableSchema } from '../tables.js';
import { quoteName } from '../template/quoting.js';
import type { Option } from '../views/controls.js';
import { textsFor } from './conversion.js';
import type { Field } from './fields.js';

/** Everything needed to render or handle one action of a form, on one record. Access has already been checked. */
export interface Editing {
  readonly ctx: RequestContext;
  readonly form: SavedForm;
  readonly action: WriteAction;
  readonly db: Database;
  readonly table: TableSchema;
  readonly key: readonly string[];
  readonly fields: readonly Field[];
  readonly options: ReadonlyMap<string, readonly Option[]>;
  readonly record?: Row;
  /** What the form starts with, after `beforeShow`. */
  readonly shown: Row;
  readonly context: WriteContext;
  /** Set for a related record's form inside another, which the address does not fill in. */
  readonly isNested?: boolean;
}

export function textsOf({ context }: Editing, field: Field, value: unknown): string[] {
  return field.custom?.format && value != null ? [field.custom.format(value, context)] : textsFor(field, value);
}

/** A new form can also be filled in from its address, as in `comment?article_id=7`. */
export function initialTexts(editing: Editing, field: Field): string[] {
  const suggested =
    editing.record || editing.isNested || field.type === 'password' ? [] : editing.ctx.parameters.getAll(field.name);
  return suggested.length > 0 ? suggested : textsOf(editing, field, getOwn(editing.shown, field.name));
}

/** A string for comparing a field's values. It drops zero seconds from times, because browsers omit them. */
export function comparableTexts({ type }: Field, texts: readonly string[]): string {
  const hasClock = type === 'datetime' || type === 'time';
  return JSON.stringify(hasClock ? texts.map((text) => text.replace(/(\d\d:\d\d):00$/, '$1')) : texts);
}

export const pickColumns = (row: Row, names: readonly string[]): Row =>
  Object.fromEntries(names.map((name) => [name, getOwn(row, name)]));

export const selectByKey = (table: TableSchema, key: readonly string[]): string =>
  `SELECT * FROM ${quoteName(table.name)} WHERE ${key.map((name) => `${quoteName(name)} = ?`).join(' AND ')}`;

export const recordGone = (ctx: RequestContext): RequestError => new RequestError(404, ctx.text('recordGone'));
