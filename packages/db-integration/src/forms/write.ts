import { isDeepStrictEqual } from 'node:util';
import type { WriteResult as Written } from '@unstale/dbal';
import { awaitCommit } from '../await-commit.js';
import { isRecord } from '../definitions/check-object.js';
import type { Row } from '../definitions/common.js';
import type { WriteResult } from '../definitions/hooks.js';
import { getOwn } from '../definitions/rules.js';
import { hasCode, RequestError } from '../errors.js';
import type { Texts } from '../views/texts.js';
import { nowFor } from './conversion.js';
import { type Editing, pickColumns, recordGone, selectByKey } from './editing.js';
import { sendNotices } from './notices.js';
import { hashPassword } from './passwords.js';
import { fileNamesIn } from './stored-files.js';
import type { Submission } from './submission.js';
import { removeUploads, storeUpload } from './uploads.js';

const REFUSALS: Readonly<Record<string, keyof Texts>> = {
  UNIQUE_VIOLATION: 'duplicate',
  FOREIGN_KEY_VIOLATION: 'related',
  CHECK_VIOLATION: 'rejected',
  INVALID_DATA: 'rejected',
  EDIT_CONFLICT: 'overtaken',
};

/** `refusal` says why the database did not take what the visitor entered. */
export type WriteOutcome = WriteResult | { readonly refusal: string; readonly isConflict: boolean };

export async function saveRecord(editing: Editing, submission: Submission): Promise<WriteOutcome> {
  const { ctx, db, table, record } = editing;
  const values = await valuesToWrite(editing, submission.values);
  const uploads = [...submission.files].flatMap(([name, files]) => {
    const newNames = fileNamesIn(getOwn(submission.values, name)).slice(-files.length);
    return files.map((file, index) => [newNames[index]!, file] as const);
  });
  let written: Written | undefined;
  try {
    for (const [name, file] of uploads) await storeUpload(ctx.site, name, file);
    const changes = Object.entries(values).filter(
      ([name, value]) => value !== undefined && value !== getOwn(record, name),
    );
    if (!record) written = await awaitCommit(ctx, db.insert(table.name, Object.fromEntries(changes)));
    else if (changes.length > 0) await awaitCommit(ctx, update(editing, record, Object.fromEntries(changes)));
  } catch (error) {
    // After a lost connection the record may be there after all, and would need its files.
    if (!hasCode(error, 'CONNECTION_LOST'))
      await removeUploads(
        ctx.site,
        uploads.map(([name]) => name),
      );
    return refusalOf(editing, error);
  }
  const generated = record ? undefined : table.columns.find((column) => column.autoIncrement)?.name;
  const newKey = generated === undefined || getOwn(values, generated) ? {} : { [generated]: written!.insertId };
  return afterWrite(editing, { ...record, ...values, ...newKey });
}

/** Locks and rereads the record first, because someone else may have saved it while hooks and hashing ran. */
function update({ ctx, db, table, key }: Editing, record: Row, changes: Row): Promise<Written> {
  const identity = pickColumns(record, key);
  const changed = Object.keys(changes);
  return db.transaction(async (tx) => {
    const [stored] = await tx.query(
      `${selectByKey(table, key)} FOR UPDATE`,
      key.map((name) => record[name]) as string[],
    );
    if (!stored) throw recordGone(ctx);
    if (!isDeepStrictEqual(pickColumns(stored, changed), pickColumns(record, changed))) {
      throw new RequestError(409, ctx.text('overtaken'));
    }
    return tx.update(table.name, changes, identity);
  });
}

export async function deleteRecord(editing: Editing): Promise<WriteOutcome> {
  const { ctx, db, table, key, record = {} } = editing;
  try {
    const { affectedRows } = await awaitCommit(ctx, db.delete(table.name, pickColumns(record, key)));
    if (affectedRows === 0) throw recordGone(ctx);
  } catch (error) {
    return refusalOf(editing, error);
  }
  return afterWrite(editing, record);
}

async function valuesToWrite({ ctx, form, fields, context }: Editing, entered: Row): Promise<Row> {
  let values = entered;
  for (const { name, type, settings } of fields) {
    const password = type === 'password' && getOwn(values, name);
    if (password) values = { ...values, [name]: await (settings.hash ?? hashPassword)(password as string) };
  }
  for (const { name, type, column, settings } of fields) {
    if (type !== 'computed') continue;
    const { value } = settings;
    const computed =
      typeof value === 'function' ? await value(values, context) : isRecord(value) ? nowFor(column) : value;
    values = { ...values, [name]: computed };
  }
  for (const hooks of ctx.site.hooks(form)) values = (await hooks.beforeSave?.(values, context)) ?? values;
  return values;
}

function refusalOf({ ctx }: Editing, error: unknown): WriteOutcome {
  for (const [code, text] of Object.entries(REFUSALS)) {
    if (hasCode(error, code)) return { refusal: ctx.text(text), isConflict: text === 'overtaken' };
  }
  throw error;
}

async function afterWrite(editing: Editing, values: Row): Promise<WriteResult> {
  const { ctx, form, fields, key, record, action, context } = editing;
  const result = { id: getOwn(values, key[0] ?? ''), values };
  const oldFiles = fields.flatMap(({ name, type }) => {
    const kept = action === 'delete' ? [] : fileNamesIn(getOwn(values, name));
    return type === 'upload' ? fileNamesIn(getOwn(record, name)).filter((file) => !kept.includes(file)) : [];
  });
  const tasks = [
    ...ctx.site.hooks(form).map((hooks) => () => hooks.afterWrite?.(result, context)),
    () => removeUploads(ctx.site, oldFiles),
    () => sendNotices(editing, values),
  ];
  for (const task of tasks) {
    try {
      await task();
    } catch (error) {
      ctx.site.report(error, ctx.request);
    }
  }
  return result;
}
