import type { Content } from '../definitions/common.js';
import { isPermitted, mayAttempt } from '../http/access.js';
import { readForm, textsIn } from '../http/body.js';
import type { RequestContext } from '../http/request-context.js';
import type { SavedForm } from '../saved/saved-query.js';
import { tableOf } from '../tables.js';
import { renderControl } from '../views/controls.js';
import { html } from '../views/html.js';
import { fieldsOf } from './fields.js';
import { renderEntryForm } from './form-view.js';
import { openEditing } from './open-editing.js';
import { readFields } from './submission.js';
import { uploadBytesOf } from './uploads.js';

/**
 * For an edit or delete page whose record is not there. What was typed comes back in the form for a new record, or if
 * the visitor may add none, in fields to copy from.
 */
export async function renderRecordGone(
  ctx: RequestContext,
  form: SavedForm,
  action: string,
  cancel: Content,
): Promise<Content> {
  const alert = (advice?: string) => html`<p class="alert narrow" role="alert">${ctx.text('recordGone')} ${advice}</p>`;
  const leave = html`<div class="buttons">${cancel}</div>`;
  if (action !== 'edit' || ctx.request.method !== 'POST') return [alert(), leave];

  const fields = fieldsOf(ctx, form, await tableOf(ctx.site.database(form.definition), form.definition.table), 'edit');
  const posted = await readForm(ctx, uploadBytesOf(ctx.site, fields));
  const mayInsert =
    form.definition.actions?.includes('insert') !== false &&
    (await mayAttempt(ctx, form, 'insert')) &&
    (await isPermitted(ctx, form, 'insert'));
  const editing = mayInsert ? await openEditing(ctx, form, 'insert') : undefined;
  const copies = fields
    .filter(({ name, type }) => type !== 'password' && !editing?.fields.some((field) => field.name === name))
    .flatMap(({ name, label }) => {
      const text = textsIn(posted, name).join(', ');
      const kind = text.includes('\n') ? 'textarea' : 'text';
      return text === '' ? [] : renderControl({ kind, name, label, values: [text], attributes: { readonly: true } });
    });
  const kept = copies.length > 0 && html`<div class="card narrow">${copies}</div>`;
  if (!editing) return [alert(), kept, leave];

  const entries = { ...(await readFields(editing, editing.fields, posted)), errors: new Map<string, string>() };
  const address = ctx.url(ctx.location.path.replace(/edit$/, 'insert'), Object.fromEntries(ctx.parameters));
  return [alert(ctx.text('saveAsNew')), await renderEntryForm(editing, { cancel, entries, address }), kept];
}
