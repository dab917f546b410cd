import type { Row } from '../definitions/common.js';
import { getOwn } from '../definitions/rules.js';
import { readers } from '../values.js';
import { asText } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { renderPairs } from '../views/table.js';
import type { Editing } from './editing.js';
import { summarize } from './summary.js';

const SUBJECTS = { insert: 'noticeInsert', edit: 'noticeEdit', delete: 'noticeDelete' } as const;

/** Each recipient gets a message of their own: none learns of the others, and one failure stops no other. */
export async function sendNotices(editing: Editing, values: Row): Promise<void> {
  const { ctx, form, action, key } = editing;
  const notices = (form.definition.notify ?? []).filter((notice) => notice.on?.includes(action) !== false);
  if (notices.length === 0) return;
  const { transport, from } = ctx.site.options.mail!;
  const identity = key.filter((name) => !editing.fields.some((field) => field.name === name));
  const pairs = [
    ...identity.map((name) => [name, asText(getOwn(values, name))] as const),
    ...summarize(editing, values),
  ];
  const text = pairs.map(([label, value]) => `${label}: ${value}\n`).join('');
  const html = renderPairs(pairs).toString();

  for (const notice of notices) {
    const subject = ctx.label(notice.subject ?? ctx.text(SUBJECTS[action], { title: headingOf(ctx, form).title }));
    const entered = asText(getOwn(values, notice.toField ?? '')).trim();
    for (const to of [notice.to ?? [], 'value' in readers.email(entered) ? entered : []].flat()) {
      try {
        await transport.sendMail({ from, to, subject, text, html });
      } catch (error) {
        ctx.site.report(error, ctx.request);
      }
    }
  }
}
