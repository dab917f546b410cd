import { messageOf } from '../errors.js';
import { awaitCommit } from '../await-commit.js';
import { getOwn } from '../definitions/rules.js';
import { RequestError } from '../errors.js';
import { readForm } from '../http/body.js';
import { csrfField } from '../http/csrf.js';
import { notFound, pageResponse, redirect } from '../http/responses.js';
import type { Handler } from '../http/router.js';
import { primaryKeyOf, type ColumnSchema } from '../tables.js';
import { quoteName, quoteText } from '../template/quoting.js';
import { readers } from '../values.js';
import { plainOptions } from '../views/controls.js';
import { html } from '../views/html.js';
import { renderTable } from '../views/table.js';
import { confirmationPage } from './confirmation.js';
import { type DraftEntry, readDraft } from './draft.js';
import { grid, inputsFor } from './inputs.js';
import { type ManagedTable, managedTable } from './managed-tables.js';

/** The types on offer, each with the reader that checks a default. */
const TYPES = {
  'VARCHAR(255)': readers.text,
  TEXT: readers.text,
  INT: readers.integer,
  BIGINT: readers.integer,
  'TINYINT(1)': readers.boolean,
  'DECIMAL(12,2)': readers.number,
  DOUBLE: readers.number,
  DATE: readers.date,
  DATETIME: readers.datetime,
};
const COLUMNS = [
  { label: 'Column' },
  { label: 'Type' },
  { label: 'NULL' },
  { label: 'Default' },
  { label: 'Keys' },
  { label: 'Actions', kind: 'links' as const },
];

function keysOf({ table }: ManagedTable, { name }: ColumnSchema): string[] {
  const keys = table.keys.filter((key) => key.columns.includes(name)).map((key) => key.kind);
  const foreign = table.foreignKeys.filter((key) => key.columns.includes(name));
  return [...new Set(keys), ...foreign.map((key) => `refers to ${key.referencedTable}`)];
}

const canDrop = (managed: ManagedTable, { name }: ColumnSchema) =>
  managed.isAlterable && managed.table.columns.length > 1 && !primaryKeyOf(managed.table).includes(name);

function requireAlterable({ isAlterable, label }: ManagedTable): void {
  if (!isAlterable) throw new RequestError(403, `To change the columns of ${label}, list it in admin.alterableTables.`);
}

function columnDefinition({ name = '', type = '', required, default: initial }: DraftEntry): string {
  const refuse = (advice: string) => new RequestError(400, advice);
  if (!/^[a-z_]\w{0,62}$/i.test(name))
    throw refuse('A name is up to 63 letters, digits and "_", and starts with no digit.');
  const read = getOwn(TYPES, type);
  if (!read) throw refuse('Choose one of the types.');
  if (required && initial === undefined) throw refuse('A required column needs a default, for the rows that exist.');
  const parsed = initial === undefined ? undefined : read(initial);
  if (parsed && 'problem' in parsed) throw refuse(`The default is not a value of type ${type}.`);
  const value = parsed && (typeof parsed.value === 'string' ? quoteText(parsed.value) : String(parsed.value));
  return `${quoteName(name)} ${type}${required ? ' NOT NULL' : ''}${value ? ` DEFAULT ${value}` : ''}`;
}

export const structurePage: Handler = async (ctx, segments) => {
  const managed = await managedTable(ctx, segments);
  const { db, table, path, label } = managed;
  let entered: DraftEntry = {};
  let problem: string | undefined;
  if (ctx.request.method === 'POST') {
    requireAlterable(managed);
    entered = readDraft(await readForm(ctx)).values;
    try {
      await awaitCommit(
        ctx,
        db.execute(`ALTER TABLE ${quoteName(table.name)} ADD COLUMN ${columnDefinition(entered)}`),
      );
      return redirect(ctx, ctx.url(`${path}/structure`));
    } catch (error) {
      problem = messageOf(error);
    }
  }

  const rows = table.columns.map((column) => [
    column.name,
    column.type + (column.autoIncrement ? ', auto-increment' : ''),
    column.nullable ? 'yes' : 'no',
    column.default ?? column.defaultExpression,
    keysOf(managed, column).join(', '),
    canDrop(managed, column) &&
      html`<a href="${ctx.url(`${path}/drop`, { column: column.name })}" aria-label="Drop ${column.name}">Drop</a>`,
  ]);
  const { text, select, check } = inputsFor(entered);
  const form = managed.isAlterable
    ? html`<form class="card narrow" method="post" action="${ctx.url(`${path}/structure`)}">
        <h2>Add a column</h2>
        ${csrfField(ctx)}
        ${grid(text('name', 'Name', { required: true }), select('type', 'Type', plainOptions(Object.keys(TYPES))), text('default', 'Default'), check('required', 'Required (NOT NULL)'))}
        <button class="primary">Add column</button>
      </form>`
    : table.kind === 'table' &&
      html`<p class="muted">To add or drop columns, list this table in admin.alterableTables.</p>`;
  const actions = managed.hasRecords && html`<a href="${ctx.url(path)}">Records</a>`;
  const body = [
    problem && html`<p class="alert" role="alert">Not added. ${problem}</p>`,
    renderTable('Columns', COLUMNS, rows),
    form,
  ];
  return pageResponse(ctx, { title: `Structure of ${label}`, actions, body }, problem ? 422 : 200);
};

export const dropColumnPage: Handler = async (ctx, segments) => {
  const managed = await managedTable(ctx, segments);
  const { db, table, path, label } = managed;
  requireAlterable(managed);
  const column = table.columns.find(({ name }) => name === ctx.parameters.get('column'));
  if (!column) throw notFound(ctx);
  if (!canDrop(managed, column))
    throw new RequestError(409, "Neither the primary key nor a table's only column can be dropped.");
  const confirmation = { title: `Drop ${label}.${column.name}`, button: 'Drop column', back: `${path}/structure` };
  if (ctx.request.method !== 'POST') {
    const warning =
      'Its values will be lost in every row, and saved queries that name it will fail. This cannot be undone.';
    return confirmationPage(ctx, { ...confirmation, warning });
  }
  await readForm(ctx);
  try {
    await awaitCommit(ctx, db.execute(`ALTER TABLE ${quoteName(table.name)} DROP COLUMN ${quoteName(column.name)}`));
  } catch (error) {
    return confirmationPage(ctx, { ...confirmation, warning: messageOf(error) }, 409);
  }
  return redirect(ctx, ctx.url(confirmation.back));
};
