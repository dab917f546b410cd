import { FIELD_TYPES, type FormField, WRITE_ACTIONS } from '../definitions/forms.js';
import { invalidDefinition } from '../errors.js';
import { openEditing } from '../forms/open-editing.js';
import { renderField } from '../forms/field-view.js';
import { isShownByDefault, typeFor } from '../forms/fields.js';
import { renderRelation } from '../forms/relation-view.js';
import { type SavedForm, visitorMarkers } from '../saved/saved-query.js';
import { primaryKeyOf } from '../tables.js';
import { readers } from '../values.js';
import { plainOptions } from '../views/controls.js';
import { type Builder, chosenTable, requireValue, queryOptions, tableOptions, type BuilderContext } from './builder.js';
import { type DraftEntry, labelOf, listOf } from './draft.js';
import { card, entryGroup, grid, inputsFor, labelled, orNone } from './inputs.js';
import { choicesOf, renderOptionInputs } from './search-builder.js';

const FORMS = labelled({ both: 'both', insert: 'insert', edit: 'edit' });
const SOURCES = labelled({ '': 'a fixed value', now: 'now' });
const REQUIRED = labelled({ '': 'as column', yes: 'yes', no: 'no' });

/** One for each column of the chosen table. */
function entriesOf(context: BuilderContext): DraftEntry[] {
  const table = chosenTable(context);
  const entered = listOf(context.draft, 'fields', 'name').filter((entry) => entry.of === table?.name);
  return (table?.columns ?? []).map((column) => {
    const type = isShownByDefault(column) ? typeFor(table!, column) : 'none';
    return entered.find((entry) => entry.name === column.name) ?? { name: column.name, of: table!.name, type };
  });
}

function fieldOf(entry: DraftEntry): FormField {
  const options = choicesOf(entry);
  return {
    type: entry.type,
    label: labelOf(entry, 'label'),
    help: labelOf(entry, 'help'),
    ...(entry.type === 'upload' && 'multiple' in entry && { multiple: true }),
    required: entry.required === undefined ? undefined : entry.required === 'yes',
    on: entry.on === 'insert' || entry.on === 'edit' ? [entry.on] : undefined,
    ...(options && { options }),
    relation: entry.relation || entry.form ? { table: entry.relation, form: entry.form } : undefined,
    accept: entry.accept?.split(/[\s,]+/).filter(Boolean),
    ...(entry.type === 'computed' && { value: entry.source === 'now' ? { now: true } : (entry.value ?? '') }),
  };
}

export const formBuilder: Builder<SavedForm> = {
  noun: 'edit form',

  renderChoices(context) {
    const { languages, options } = context.ctx.site;
    const builtIn = FIELD_TYPES.filter((type) => type !== 'upload' || options.uploads);
    const types = [
      ...plainOptions([...builtIn, ...Object.keys(options.fieldTypes ?? {})]),
      { value: 'none', label: 'leave out' },
    ];
    const forms = queryOptions(context, (query) => query.type === 'form');
    const fields = entriesOf(context).map((entry, index) => {
      const inputs = inputsFor(entry, `fields.${index}.`);
      const { type = 'none' } = entry;
      return entryGroup(
        `Column ${entry.name}`,
        inputs.hidden('name', entry.name!),
        inputs.hidden('of', entry.of!),
        inputs.select('type', 'Field', types),
        type !== 'none' && inputs.select('on', 'Used on', FORMS),
        !['none', 'computed', 'display'].includes(type) && inputs.select('required', 'Required', REQUIRED),
        type === 'computed'
          ? [inputs.select('source', 'Set to', SOURCES), entry.source !== 'now' && inputs.text('value', 'Fixed value')]
          : type !== 'none' && [
              inputs.label('label', 'Label', languages),
              inputs.label('help', 'Help text', languages),
            ],
        (type === 'select' || type === 'radio') && renderOptionInputs(context, inputs),
        type === 'relation' && inputs.select('relation', 'Rows of', orNone(tableOptions(context), 'foreign key')),
        type === 'relation' && inputs.select('form', 'Add new with', orNone(forms)),
        type === 'upload' && [inputs.text('accept', 'Extensions'), inputs.check('multiple', 'Several files')],
      );
    });
    const { select, check, text } = inputsFor(context.draft.values);
    const pages = queryOptions(
      context,
      (query) => query.type === 'search' || (query.type === 'select' && query.definition.view !== 'none'),
    );
    return [
      card('Fields', select('table', 'Table', orNone(tableOptions(context))), fields),
      card(
        'Saving',
        WRITE_ACTIONS.map((action) => check(action, `Can ${action} records`)),
        check('confirm', 'Show the values for review before saving'),
        grid(
          select('redirect', 'Afterwards go to', orNone(pages, 'a report')),
          options.mail && text('notify', 'Send a notice to'),
        ),
      ),
    ];
  },

  define(context) {
    const { values } = context.draft;
    const table = requireValue(chosenTable(context), 'Choose a table.');
    const [key] = primaryKeyOf(table);
    const actions = WRITE_ACTIONS.filter((action) => action in values);
    requireValue(actions[0], 'Allow at least one of insert, edit and delete.');
    if (key === undefined && actions.some((action) => action !== 'insert')) {
      throw invalidDefinition(`${table.name} has no primary key, so its records can only be inserted.`);
    }
    const notify = values.notify?.split(/[\s,]+/).filter(Boolean);
    const wrong = notify?.find((address) => 'problem' in readers.email(address));
    if (wrong) throw invalidDefinition(`"${wrong}" is not an email address.`);

    const target = context.queries.get(values.redirect ?? '');
    const marker = target?.type === 'select' && target.definition.view === 'details' && visitorMarkers(target)[0];
    const redirect = target && { query: target.name, params: marker && key ? { [marker]: key } : undefined };
    const fields = entriesOf(context).filter((entry) => entry.type !== 'none');
    return {
      type: 'form',
      table: table.name,
      connection: context.connection,
      fields: Object.fromEntries(fields.map((entry) => [entry.name!, fieldOf(entry)])),
      actions,
      confirm: 'confirm' in values,
      redirect,
      redirectAfterDelete: marker ? undefined : redirect,
      notify: notify && [{ to: notify }],
    };
  },

  async preview({ ctx }, form) {
    const fields = Object.entries(form.definition.fields ?? {}).map(
      ([name, field]) => [name, { ...field, on: undefined }] as const,
    );
    const editing = await openEditing(
      ctx,
      { ...form, definition: { ...form.definition, fields: Object.fromEntries(fields) } },
      'insert',
    );
    return Promise.all(
      editing.fields.map(async (field) =>
        field.type === 'relation' ? renderRelation(editing, field) : renderField(editing, field),
      ),
    );
  },
};
