import { didYouMean } from '../suggest.js';
import { messageOf } from '../errors.js';
import { parse, type Query } from '@unstale/sql';
import { checkQuery, type Reference } from '../definitions/check-query.js';
import type { FormQuery } from '../definitions/forms.js';
import type { DbIntegrationOptions } from '../definitions/options.js';
import type { Marker, QueryDefinition, SearchQuery, SelectQuery } from '../definitions/queries.js';
import { getOwn } from '../definitions/rules.js';
import { invalidDefinition } from '../errors.js';
import { fillTemplate } from '../template/fill.js';
import { readTemplate, type Template } from '../template/template.js';

interface Checked<Definition extends QueryDefinition> {
  readonly type: Definition['type'];
  readonly name: string;
  readonly definition: Definition;
  readonly references: readonly Reference[];
}

export interface SavedSelect extends Checked<SelectQuery> {
  readonly template: Template;
  /** The SQL, parsed with every marker filled in. */
  readonly statement: Query;
  /** Every marker in the SQL, with all the settings that apply to it. */
  readonly markers: ReadonlyMap<string, Marker & { readonly isCount: boolean }>;
}
export type SavedSearch = Checked<SearchQuery>;
export interface SavedForm extends Checked<FormQuery> {
  /** In the admin: the form that adds a record to a related table, if that table is managed. */
  readonly formOfTable?: (table: string) => SavedForm | undefined;
}
export type SavedQuery = SavedSelect | SavedSearch | SavedForm;

export const isQueryName = (name: string): boolean => /^[a-z][\w-]{0,63}$/i.test(name) && name !== 'admin';

export const CANNOT_WRITE = 'A select can only read: it cannot write, lock rows or call a function that might write.';

/** Validates one definition as far as is possible without a database, and parses its SQL. */
export function prepareQuery(name: string, definition: QueryDefinition, options: DbIntegrationOptions): SavedQuery {
  return withQueryName(name, () => {
    if (!isQueryName(name)) {
      throw invalidDefinition('A name is a letter and up to 63 letters, digits, "_" or "-", and not "admin".');
    }
    const references = checkQuery(definition, options);
    if (definition.type === 'search') return { type: 'search', name, definition, references };
    if (definition.type === 'form') return { type: 'form', name, definition, references };
    const template = readTemplate(definition.sql);
    const statement = parse(fillTemplate(template, () => ({ values: [1] })).sql);
    if ((statement.kind !== 'select' && statement.kind !== 'compound') || statement.lock) {
      throw invalidDefinition(CANNOT_WRITE);
    }
    return {
      type: 'select',
      name,
      definition,
      references,
      template,
      statement,
      markers: markersOf(definition, template, options),
    };
  });
}

function markersOf(definition: SelectQuery, template: Template, options: DbIntegrationOptions): SavedSelect['markers'] {
  for (const name of Object.keys(definition.markers ?? {})) {
    if (template.markers.has(name)) continue;
    throw invalidDefinition(`Its SQL has no marker "${name}".${didYouMean(name, template.markers.keys())}`);
  }
  return new Map(
    [...template.markers].map(([name, use]) => {
      const [shared, local] = [getOwn(options.markers, name), getOwn(definition.markers, name)];
      const marker = { required: definition.view === 'details', ...shared, ...local, isCount: use.count };
      // Even if `value: user?.id` is undefined, the marker stays server-set, so that the visitor cannot set it.
      if ('value' in marker) marker.value = local?.value ?? shared?.value ?? null;
      else if (use.serverSet) throw invalidDefinition(`Set "${name}" on the server: markers: { ${name}: { value } }.`);
      return [name, use.count ? { ...marker, type: 'integer', required: true } : marker];
    }),
  );
}

export const visitorMarkers = (select: SavedSelect): string[] =>
  [...select.markers].flatMap(([name, marker]) => (marker.value === undefined ? name : []));

/** Refuses references to queries that are missing or of the wrong type. */
export function checkReferences(
  query: Pick<SavedQuery, 'name' | 'references'> & { readonly definition?: QueryDefinition },
  known: ReadonlyMap<string, SavedQuery>,
): void {
  withQueryName(query.name, () => {
    for (const { query: name, types } of query.references) {
      const target = known.get(name);
      if (!target) throw invalidDefinition(`There is no query "${name}".${didYouMean(name, known.keys())}`);
      if (!types.includes(target.type)) throw invalidDefinition(`"${name}" must be a ${types.join(' or ')}.`);
    }
    if (query.definition?.type !== 'search') return;
    const markers = visitorMarkers(known.get(query.definition.query) as SavedSelect);
    for (const name of Object.keys(query.definition.fields ?? {})) {
      if (markers.includes(name)) continue;
      const problem = `"${query.definition.query}" has no marker "${name}" that visitors may set.`;
      throw invalidDefinition(problem + didYouMean(name, markers));
    }
  });
}

function withQueryName<Result>(name: string, work: () => Result): Result {
  try {
    return work();
  } catch (error) {
    throw invalidDefinition(`Saved query "${name}": ${messageOf(error)}`, error);
  }
}
