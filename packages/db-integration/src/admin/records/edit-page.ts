import { formPage } from '../../forms/form-page.js';
import type { RequestContext } from '../../http/request-context.js';
import { notFound } from '../../http/responses.js';
import type { Handler } from '../../http/router.js';
import { prepareQuery, type SavedForm } from '../../saved/saved-query.js';
import { browsedTable, isEditable, type ManagedTable, RECORDS_QUERY } from '../managed-tables.js';
import { announceSaved } from './saved-notice.js';

/** Holds the query string of the list that a record's page was opened from. */
export const LIST_PARAMETER = '_list';

/** The table's list, with the filters, order and page that it had. */
export function listAddress(ctx: RequestContext, { path }: ManagedTable): string {
  return ctx.url(path, Object.fromEntries(new URLSearchParams(ctx.parameters.get(LIST_PARAMETER) ?? '')));
}

function formOf(ctx: RequestContext, managed: ManagedTable): SavedForm {
  const { table, connection, label: title } = managed;
  const list = () => listAddress(ctx, managed);
  const actions = isEditable(managed) ? undefined : (['insert'] as const);
  const definition = {
    type: 'form',
    title,
    table: table.name,
    connection,
    actions,
    redirect: list,
    redirectAfterDelete: list,
  } as const;
  return prepareQuery(RECORDS_QUERY, definition, ctx.site.options) as SavedForm;
}

export const recordFormPage: Handler = async (ctx, segments) => {
  const { managed, byName } = await browsedTable(ctx, segments);
  if (managed.table.kind !== 'table') throw notFound(ctx);
  const formOfTable = (name: string) => byName.get(name) && formOf(ctx, byName.get(name)!);
  const response = await formPage(
    ctx,
    { ...formOf(ctx, managed), formOfTable },
    segments.step!,
    listAddress(ctx, managed),
  );
  if (response?.status === 303) announceSaved(response, segments.step!);
  return response;
};
