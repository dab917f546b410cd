import { didYouMean } from '../suggest.js';
import { type Rules, isRecord, rules } from './check-object.js';
import { invalidDefinition } from '../errors.js';
import type { Choices, LabelledLink, Link } from './common.js';
import { FIELD_TYPES, type FormQuery, WRITE_ACTIONS } from './forms.js';
import type { DbIntegrationOptions } from './options.js';
import { EXPORT_FORMATS, MARKER_TYPES, SEARCH_FIELD_TYPES } from './queries.js';
import type { Marker, QueryDefinition, SearchQuery, SelectQuery } from './queries.js';
import { check, either, HOOKS, label, link, list, off, oneOf, getOwn, provided } from './rules.js';
import { QUERY_LINK, required, scalar, someOf } from './rules.js';

/** Another saved query that a definition relies on, and the types that it may have. */
export interface Reference {
  readonly query: string;
  readonly types: readonly QueryDefinition['type'][];
  /** Whether it is only linked to. Otherwise its rows are read. */
  readonly isLink?: boolean;
}

const { boolean, count, object, text, texts } = rules;
const BASE: Rules = { type: text, title: label, description: label, hooks: object };
const INPUT: Rules = { label, help: label, options: either(list, object) };
const RULES = {
  select: {
    ...BASE,
    sql: required(text),
    connection: text,
    markers: object,
    view: oneOf(['list', 'details', 'none']),
    protected: boolean,
    columns: object,
    sortable: either(boolean, texts),
    pageSize: count,
    emptyText: label,
    rowLinks: list,
    links: list,
    export: either(off, object),
    cache: either(off, object),
    debug: boolean,
    template: rules.function,
  },
  search: { ...BASE, query: required(text), fields: object },
  form: {
    ...BASE,
    table: required(text),
    connection: text,
    key: texts,
    fields: object,
    actions: someOf(WRITE_ACTIONS),
    confirm: boolean,
    redirect: link,
    redirectAfterDelete: link,
    notify: list,
  },
} satisfies Record<string, Rules>;
const COLUMN: Rules = { label, hidden: boolean, blankRepeats: boolean, image: boolean, link, format: rules.function };
const FORM_FIELD: Rules = {
  ...INPUT,
  required: boolean,
  on: someOf(['insert', 'edit']),
  default: scalar,
  multiple: boolean,
  relation: object,
  accept: texts,
  maxBytes: count,
  value: either(provided, { expected: '{ now: true }', test: (value) => isRecord(value) && value.now === true }),
  hash: rules.function,
};
const NOTICE: Rules = { to: either(text, texts), toField: text, subject: label, on: someOf(WRITE_ACTIONS) };

/** Validates a definition's fields, and returns the other saved queries that it refers to. */
export function checkQuery(query: QueryDefinition, options: DbIntegrationOptions): Reference[] {
  check(isRecord(query) ? { type: query.type } : query, { type: required(oneOf(Object.keys(RULES))) }, 'the query');
  check(query, RULES[query.type], 'the query');
  check(query.hooks ?? {}, HOOKS, 'its hooks');
  if (query.type === 'search') return checkSearch(query);
  const connections = ['default', ...Object.keys(options.connections ?? {})];
  if (query.connection !== undefined && !connections.includes(query.connection)) {
    const hint = didYouMean(query.connection, connections) || ' Add it to "connections".';
    throw invalidDefinition(`There is no connection of that name.${hint}`);
  }
  return query.type === 'select' ? checkSelect(query) : checkForm(query, options);
}

export function checkMarkers(markers: Readonly<Record<string, Marker>> = {}): void {
  const fields = { type: oneOf(MARKER_TYPES), required: boolean, default: provided, value: provided };
  for (const [name, marker] of Object.entries(markers)) {
    check(marker, { ...fields, wildcards: boolean }, `marker "${name}"`);
    // Otherwise the setting would match no marker, and the visitor could set a value that is meant to come from the
    // server.
    const plain = name.toLowerCase().replace(/^#*(?:ts_)?wfqbe_|#+$/g, '');
    if (name !== plain) throw invalidDefinition(`Write the marker "${name}" as "${plain}" in "markers".`);
  }
}

export function checkLinks(links: readonly LabelledLink[] = [], where: string): Reference[] {
  return links.flatMap((entry) => {
    check(entry, { label: required(label), to: required(link) }, `an entry of "${where}"`);
    return checkLink(entry.to, `a link in "${where}"`);
  });
}

function checkLink(target: Link | undefined, where: string): Reference[] {
  if (typeof target !== 'object') return [];
  check(target, QUERY_LINK, where);
  return [{ query: target.query, types: target.action ? ['form'] : ['select', 'search', 'form'], isLink: true }];
}

function checkChoices(choices: Choices | undefined, field: string, needed: boolean): Reference[] {
  const where = `the options of field "${field}"`;
  if (choices === undefined) {
    if (needed) throw invalidDefinition(`The field "${field}" needs "options".`);
  } else if ('query' in choices) {
    check(choices, { query: required(text), value: text, label: text }, where);
    return [{ query: choices.query, types: ['select'] }];
  } else if (!Array.isArray(choices)) {
    throw invalidDefinition(`Give ${where} as an array, or as { query }.`);
  } else {
    for (const choice of choices) {
      if (!scalar.test(choice)) check(choice, { value: required(scalar), label: required(label) }, where);
    }
  }
  return [];
}

function checkSelect(query: SelectQuery): Reference[] {
  checkMarkers(query.markers);
  check(query.export || {}, { formats: someOf(EXPORT_FORMATS), query: text }, '"export"');
  check(query.cache || {}, { lifetime: rules.duration, tags: texts }, '"cache"');
  const references = [...checkLinks(query.links, 'links'), ...checkLinks(query.rowLinks, 'rowLinks')];
  for (const [name, column] of Object.entries(query.columns ?? {})) {
    check(column, COLUMN, `column "${name}"`);
    references.push(...checkLink(column.link, `the link of column "${name}"`));
  }
  if (query.export && query.export.query) references.push({ query: query.export.query, types: ['select'] });
  return references;
}

function checkSearch(query: SearchQuery): Reference[] {
  const references = Object.entries(query.fields ?? {}).flatMap(([name, field]) => {
    check(field, { ...INPUT, type: oneOf(SEARCH_FIELD_TYPES), value: scalar }, `field "${name}"`);
    return checkChoices(field.options, name, field.type === 'select' || field.type === 'radio');
  });
  return [{ query: query.query, types: ['select'] }, ...references];
}

function checkForm(query: FormQuery, options: DbIntegrationOptions): Reference[] {
  const type = oneOf([...FIELD_TYPES, ...Object.keys(options.fieldTypes ?? {})]);
  const references = Object.entries(query.fields ?? {}).flatMap(([name, field]) => {
    check(field, { ...FORM_FIELD, type }, `field "${name}"`);
    check(
      field.relation ?? {},
      { table: text, value: text, label: text, form: text },
      `the relation of field "${name}"`,
    );
    if (field.type === 'upload' && !options.uploads) {
      throw invalidDefinition(`The field "${name}" takes uploads. Add uploads: { directory } to the options.`);
    }
    if (field.type !== undefined && (field.type === 'computed') !== 'value' in field) {
      throw invalidDefinition(`The field "${name}" needs both type "computed" and a "value", or neither.`);
    }
    const adding = field.relation?.form === undefined ? [] : [{ query: field.relation.form, types: ['form'] as const }];
    return [...checkChoices(field.options, name, false), ...adding];
  });
  for (const notice of query.notify ?? []) {
    check(notice, NOTICE, 'an entry of "notify"');
    if (!options.mail) throw invalidDefinition('It sends notices. Add mail: { transport, from } to the options.');
    if (!notice.to && !notice.toField) throw invalidDefinition('An entry of "notify" needs "to" or "toField".');
    if (notice.toField && query.fields && !getOwn(query.fields, notice.toField)) {
      throw invalidDefinition(`"toField" names "${notice.toField}", which is not one of the form's fields.`);
    }
  }
  const { redirect, redirectAfterDelete } = query;
  return [...references, ...checkLink(redirect, '"redirect"'), ...checkLink(redirectAfterDelete, 'a redirect')];
}
