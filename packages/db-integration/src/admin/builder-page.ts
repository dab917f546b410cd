import { messageOf } from '@unstale/core';
import { committed } from '../committed.js';
import type { Content } from '../definitions/common.js';
import type { QueryDefinition } from '../definitions/queries.js';
import { own } from '../definitions/rules.js';
import { invalidDefinition, RequestError } from '../errors.js';
import { readForm, textIn } from '../http/body.js';
import { csrfField } from '../http/csrf.js';
import { notFound, pageResponse, redirect } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import type { Visit } from '../http/visit.js';
import { checkReferences, isQueryName, prepareQuery } from '../saved/saved-query.js';
import { nameTaken, QUERY_TABLE, readStored } from '../saved/store.js';
import { assetUrl } from '../views/assets.js';
import { hiddenInputs, plainOptions } from '../views/controls.js';
import { html } from '../views/html.js';
import type { Builder, Workbench } from './builder.js';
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

const NEW_DRAFT: Draft = { values: { sortable: '1', export: '1', insert: '1', edit: '1', delete: '1' }, lists: {} };

export const newQueryPage: Handler = async (visit, { type = '' }) => {
  const builder = own(BUILDERS, type);
  return builder && builderPage(visit, builder, { draft: NEW_DRAFT, revision: 0 });
};

export const editQueryPage: Handler = async (visit, { name = '' }) => {
  const stored = isQueryName(name) ? await visit.site.catalog.store.find(name) : undefined;
  const builder = stored && own(BUILDERS, readStored<QueryDefinition>(stored, 'definition').type);
  if (!builder) throw notFound(visit);
  return builderPage(visit, builder, { name, draft: readStored(stored, 'draft'), revision: stored.revision });
};

interface Subject {
  /** Absent for a new query. A saved one keeps its name, because others may refer to it. */
  readonly name?: string;
  readonly draft: Draft;
  readonly revision: number;
}

async function openWorkbench(visit: Visit, draft: Draft): Promise<Workbench> {
  const { site } = visit;
  const connection = draft.values.connection === 'default' ? undefined : draft.values.connection;
  if (connection !== undefined && !site.connections.has(connection)) {
    throw new RequestError(400, 'There is no such connection. Connections come from the configuration only.');
  }
  const tables = (await site.database({ connection }).schema()).tables.filter(({ name }) => name !== QUERY_TABLE);
  return { visit, draft, connection, tables, queries: (await site.catalog.list()).usable };
}

async function builderPage(visit: Visit, builder: Builder, subject: Subject): Promise<Response> {
  const posted = visit.request.method === 'POST' ? await readForm(visit) : undefined;
  const draft = posted ? readDraft(posted) : subject.draft;
  const revision =
    posted && subject.name ? Math.max(1, Math.trunc(Number(textIn(posted, 'revision'))) || 1) : subject.revision;
  const name = subject.name ?? draft.values.name?.trim() ?? '';
  const isSaving = posted !== undefined && textIn(posted, 'intent') === 'save';
  const bench = await openWorkbench(visit, draft);

  let preview: Content;
  let problem: { message: string; status: number } | undefined;
  try {
    const definition = { ...builder.define(bench), title: labelOf(draft.values, 'title') };
    const query = prepareQuery(isQueryName(name) ? name : 'new', definition, visit.site.options);
    checkReferences(query, bench.queries);
    preview = await builder.preview(bench, query);
    if (isSaving) {
      if (!isQueryName(name) || name !== name.toLowerCase()) {
        throw invalidDefinition(
          'Give it a name of small letters, digits, "_" and "-" that starts with a letter, other than "admin".',
        );
      }
      if (visit.site.catalog.configured.has(name)) throw nameTaken(name);
      const { store } = visit.site.catalog;
      await committed(visit, store.ensureTable());
      await committed(visit, store.save(name, definition, draft, revision));
      return redirect(visit, visit.url('admin', { saved: name }));
    }
  } catch (error) {
    problem = { message: messageOf(error), status: error instanceof RequestError ? error.status : 422 };
  }

  const { text, label, select } = inputsFor(draft.values);
  const connections = [...visit.site.connections.keys()];
  const body = html`${isSaving && problem && html`<p class="alert" role="alert">Not saved. ${problem.message}</p>`}
    <div class="workbench">
      <form id="builder" method="post" action="${visit.url(visit.location.path)}">
        ${csrfField(visit)} ${hiddenInputs('revision', [revision])}
        <div class="card">
          ${grid(
            !subject.name && text('name', 'Name', { required: true, help: 'Part of its address.' }),
            label('title', 'Title', visit.site.languages),
            connections.length > 1 &&
              builder !== searchBuilder &&
              select('connection', 'Connection', plainOptions(connections)),
          )}
        </div>
        <div id="choices">${builder.renderChoices(bench)}</div>
        <div class="buttons">
          <button name="intent" value="preview" formnovalidate>Update preview</button>
          <button class="primary" name="intent" value="save">Save</button>
          <a href="${visit.url('admin')}">Cancel</a>
        </div>
      </form>
      <section class="card" aria-label="Preview">
        <h2>Preview</h2>
        <div id="preview">${preview ?? html`<p class="notice" role="status">${problem?.message}</p>`}</div>
      </section>
    </div>
    <script type="module" src="${assetUrl(visit, 'builder.js')}"></script>`;
  const title = subject.name ? `Edit ${subject.name}` : `New ${builder.noun}`;
  return pageResponse(visit, { title, body }, isSaving ? problem?.status : 200);
}
