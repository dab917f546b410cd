import { messageOf } from '../errors.js';
import { awaitCommit } from '../await-commit.js';
import type { Content } from '../definitions/common.js';
import type { QueryDefinition } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition, RequestError } from '../errors.js';
import { readForm, textIn } from '../http/body.js';
import { csrfField } from '../http/csrf.js';
import { notFound, pageResponse, redirect } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import type { RequestContext } from '../http/request-context.js';
import { checkReferences, isQueryName, prepareQuery } from '../saved/saved-query.js';
import { changedMeanwhile, nameTaken, QUERY_TABLE, readStored, type StoredQuery, versionOf } from '../saved/store.js';
import { assetUrl } from '../views/assets.js';
import { hiddenInputs, plainOptions } from '../views/controls.js';
import { html } from '../views/html.js';
import type { Builder, BuilderContext } from './builder.js';
import { type Draft, labelOf, readDraft } from './draft.js';
import { formBuilder } from './form-builder.js';
import { grid, inputsFor } from './inputs.js';
import { searchBuilder } from './search-builder.js';
import { selectBuilder } from './select-builder.js';

export const BUILDERS: Readonly<Record<string, Builder>> = {
  select: selectBuilder,
  search: searchBuilder,
  form: formBuilder,
};

const TYPE = '_type';
const NEW_DRAFT: Draft = { values: { sortable: '1', export: '1', insert: '1', edit: '1', delete: '1' }, lists: {} };

export const newQueryPage: Handler = async (ctx, { type = '' }) => {
  const builder = getOwn(BUILDERS, type);
  return builder && builderPage(ctx, { type, builder, posted: await postedForm(ctx) });
};

export const editQueryPage: Handler = async (ctx, { name = '' }) => {
  if (!isQueryName(name)) throw notFound(ctx);
  const posted = await postedForm(ctx);
  const stored = await ctx.site.catalog.store.find(name);
  const storedType = stored && readStored<QueryDefinition>(stored, 'definition').type;
  // Prefer the posted type, so that the input survives if someone else deleted or replaced the query meanwhile.
  const type = (posted && textIn(posted, TYPE)) || (storedType ?? '');
  const builder = getOwn(BUILDERS, type);
  if (!builder) throw notFound(ctx);
  return builderPage(ctx, { type, builder, posted, name, stored });
};

const postedForm = (ctx: RequestContext) => (ctx.request.method === 'POST' ? readForm(ctx) : undefined);

interface BuilderTarget {
  readonly type: string;
  readonly builder: Builder;
  readonly posted?: FormData;
  /** Absent for a new query. A saved one keeps its name, because others may refer to it. */
  readonly name?: string;
  readonly stored?: StoredQuery;
}

async function createBuilderContext(ctx: RequestContext, draft: Draft): Promise<BuilderContext> {
  const { site } = ctx;
  const connection = draft.values.connection === 'default' ? undefined : draft.values.connection;
  if (connection !== undefined && !site.connections.has(connection)) {
    throw new RequestError(400, 'There is no such connection. Connections come from the configuration only.');
  }
  const tables = (await site.database({ connection }).schema()).tables.filter(({ name }) => name !== QUERY_TABLE);
  return { ctx, draft, connection, tables, queries: (await site.catalog.list()).usable };
}

async function builderPage(ctx: RequestContext, target: BuilderTarget): Promise<Response> {
  const { builder, posted, stored } = target;
  const draft = posted ? readDraft(posted) : stored ? readStored<Draft>(stored, 'draft') : NEW_DRAFT;
  const opened = posted && target.name ? textIn(posted, 'revision') : versionOf(stored);
  const name = target.name ?? draft.values.name?.trim() ?? '';
  const isSaving = posted !== undefined && textIn(posted, 'intent') === 'save';
  const context = await createBuilderContext(ctx, draft);

  let preview: Content;
  let isWarned = false;
  let problem: { message: string; status: number } | undefined;
  try {
    const definition = { ...(await builder.define(context)), title: labelOf(draft.values, 'title') };
    const query = prepareQuery(isQueryName(name) ? name : 'new', definition, ctx.site.options);
    checkReferences(query, context.queries);
    preview = await builder.preview(context, query);
    if (isSaving) {
      if (!isQueryName(name) || name !== name.toLowerCase()) {
        throw invalidDefinition(
          'Give it a name of small letters, digits, "_" and "-" that starts with a letter, other than "admin".',
        );
      }
      if (ctx.site.catalog.configured.has(name)) throw nameTaken(name);
      if (opened !== versionOf(stored)) {
        isWarned = true;
        if (stored) throw changedMeanwhile(name);
        throw new RequestError(409, `Someone else deleted "${name}" after you opened it. Save again to bring it back.`);
      }
      const { store } = ctx.site.catalog;
      await awaitCommit(ctx, store.ensureTable());
      await awaitCommit(ctx, store.save(name, definition, draft, stored?.revision ?? 0));
      return redirect(ctx, ctx.url('admin', { saved: name }));
    }
  } catch (error) {
    problem = { message: messageOf(error), status: error instanceof RequestError ? error.status : 422 };
  }

  const { text, label, select } = inputsFor(draft.values);
  const connections = [...ctx.site.connections.keys()];
  const here = ctx.url(ctx.location.path);
  const theirs = isWarned && stored && html` <a href="${here}" target="_blank">See it in a new tab</a>`;
  const alert = isSaving && problem && html`<p class="alert" role="alert">Not saved. ${problem.message}${theirs}</p>`;
  const body = html`${alert}
    <div class="workbench">
      <form id="builder" method="post" action="${here}">
        ${csrfField(ctx)} ${hiddenInputs('revision', [isWarned ? versionOf(stored) : opened])}
        ${hiddenInputs(TYPE, [target.type])}
        <div class="card">
          ${grid(
            !target.name && text('name', 'Name', { required: true, help: 'Part of its address.' }),
            label('title', 'Title', ctx.site.languages),
            connections.length > 1 &&
              builder !== searchBuilder &&
              select('connection', 'Connection', plainOptions(connections)),
          )}
        </div>
        <div id="choices">${await builder.renderChoices(context)}</div>
        <div class="buttons">
          <button name="intent" value="preview" formnovalidate>Update preview</button>
          <button class="primary" name="intent" value="save">Save</button>
          <a href="${ctx.url('admin')}">Cancel</a>
        </div>
      </form>
      <section class="card" aria-label="Preview">
        <h2>Preview</h2>
        <div id="preview">${preview ?? html`<p class="notice" role="status">${problem?.message}</p>`}</div>
      </section>
    </div>
    <script type="module" src="${assetUrl(ctx, 'builder.js')}"></script>`;
  const title = target.name ? `Edit ${target.name}` : `New ${builder.noun}`;
  return pageResponse(ctx, { title, body }, isSaving ? problem?.status : 200);
}
