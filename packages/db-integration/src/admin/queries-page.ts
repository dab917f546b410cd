import { messageOf } from '../errors.js';
import { awaitCommit } from '../await-commit.js';
import type { Content } from '../definitions/common.js';
import { RequestError } from '../errors.js';
import { readForm } from '../http/body.js';
import { notFound, pageResponse, redirect } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import { isQueryName } from '../saved/saved-query.js';
import { html } from '../views/html.js';
import { headingOf } from '../views/layout.js';
import { renderTable } from '../views/table.js';
import { BUILDERS } from './builder-page.js';
import { confirmationPage } from './confirmation.js';

const COLUMNS = [
  { label: 'Name' },
  { label: 'Title' },
  { label: 'Type' },
  { label: 'Made in' },
  { label: 'Actions', kind: 'links' as const },
];

export const queriesPage: Handler = async (ctx) => {
  const { catalog } = ctx.site;
  const { usable, broken } = await catalog.list();
  const links = (name: string) =>
    html`<a href="${ctx.url(`admin/queries/${name}`)}" aria-label="Edit ${name}">Edit</a>
      <a href="${ctx.url(`admin/queries/${name}/delete`)}" aria-label="Delete ${name}">Delete</a>`;
  const rows: Content[][] = [...usable.values()].map((query) => {
    const { name, type } = query;
    const hasPage = query.type !== 'select' || (query.definition.view ?? 'list') === 'list';
    const isConfigured = catalog.configured.has(name);
    return [
      hasPage ? html`<a href="${ctx.url(name)}">${name}</a>` : name,
      headingOf(ctx, query).title,
      BUILDERS[type]!.noun,
      isConfigured ? 'code' : 'admin',
      !isConfigured && links(name),
    ];
  });
  for (const [name, error] of broken)
    rows.push([name, html`<span class="error">${messageOf(error)}</span>`, '', 'admin', links(name)]);

  const saved = ctx.parameters.get('saved') ?? '';
  const actions = Object.entries(BUILDERS).map(
    ([type, { noun }]) => html`<a href="${ctx.url(`admin/new/${type}`)}">New ${noun}</a>`,
  );
  const body = [
    usable.has(saved) && html`<p class="notice" role="status">Saved ${saved}.</p>`,
    rows.length > 0
      ? renderTable('Saved queries', COLUMNS, rows)
      : html`<p class="card empty">No saved queries yet.</p>`,
  ];
  return pageResponse(ctx, { title: 'Saved queries', actions, body });
};

export const deleteQueryPage: Handler = async (ctx, { name = '' }) => {
  const { catalog } = ctx.site;
  if (!isQueryName(name) || !(await catalog.store.find(name))) throw notFound(ctx);
  const users = [...(await catalog.list()).usable.values()].filter(
    (query) => query.name !== name && query.references.some((reference) => reference.query === name),
  );
  if (users.length > 0 && !catalog.configured.has(name)) {
    throw new RequestError(
      409,
      `"${name}" is used by ${users.map((query) => query.name).join(', ')}. Change those first.`,
    );
  }
  if (ctx.request.method !== 'POST') {
    const warning = `Delete the saved query "${name}"? Its page goes with it; no records are touched.`;
    return confirmationPage(ctx, { title: `Delete ${name}`, warning, button: 'Delete', back: 'admin' });
  }
  await readForm(ctx);
  await awaitCommit(ctx, catalog.store.remove(name));
  return redirect(ctx, ctx.url('admin'));
};
