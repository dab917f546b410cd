import { translateExpression } from '../../rewrite/index.js';
import type { Table } from '../../schema/schema.js';
import { writeNote } from '../notes.js';
import { isAutoIncrement } from '../plan/column-changes.js';
import { foreignKeyClause } from '../plan/foreign-keys.js';
import { indexNamer } from '../plan/index-names.js';
import { columnsOf } from '../plan/key-changes.js';
import { freeName, hasName, quoteName, quoteNames } from '../plan/names.js';
import type { DdlStep, PlanContext } from '../plan/plan.js';
import type { TableChange } from '../plan/table-change.js';
import { isTypeCheck, typeCheckName } from '../plan/type-check.js';
import { columnNote, commentOn, quoteText, typeCheck } from './columns.js';
import { createIndexes } from './indexes.js';

export function outdatedChecks({ table, columns, droppedChecks }: TableChange): string[] {
  const redefined = columns.all.filter(({ definition }) => definition).map(({ name }) => name);
  return (table.checks ?? [])
    .filter(
      (check) =>
        isTypeCheck(check.name) && hasName(redefined, check.columns[0] ?? '') && !droppedChecks.includes(check.name),
    )
    .map(({ name }) => name);
}

export function newConstraints(change: TableChange): string[] {
  const outdated = outdatedChecks(change);
  const taken = (change.table.checks ?? []).map(({ name }) => name).filter((name) => !outdated.includes(name));
  const check = (name: string, condition: string) => `CONSTRAINT ${quoteName(name)} CHECK (${condition})`;
  return [
    ...change.keys.added
      .filter(({ kind }) => kind === 'primary')
      .map((key) => `PRIMARY KEY (${quoteNames(columnsOf(key))})`),
    ...change.columns.all.flatMap(({ definition }) => {
      const condition = definition && typeCheck(definition);
      return condition ? check(freeName(typeCheckName(definition), taken), condition) : [];
    }),
    ...change.addedChecks.map(({ name, condition }) =>
      check(name, translateExpression(condition, { dialect: 'postgres', table: change.result, as: 'condition' })),
    ),
  ];
}

/** The steps after the columns exist: indexes, foreign keys, notes and the AUTO_INCREMENT counter. */
export function finish(change: TableChange, { schema, foreignKeyChecks, keepsZeroIds }: PlanContext): DdlStep[] {
  const { table, columns, options } = change;
  const name = quoteName(table.name);
  const nameFor = indexNamer(table.name, schema, change);
  const steps: DdlStep[] = change.keys.added.flatMap((key) => createIndexes(key, change, nameFor));
  for (const key of change.addedForeignKeys) {
    steps.push(
      foreignKeyChecks ? `ALTER TABLE ${name} ADD ${foreignKeyClause(key)}` : { table: table.name, postponed: key },
    );
  }
  for (const { definition, existing } of columns.all) {
    const note = definition && columnNote(definition);
    if (note && (existing || writeNote(note)))
      steps.push(commentOn(`COLUMN ${name}.${quoteName(definition.name)}`, note));
  }
  const reordered = change.known && (columns.moved || table.reordered);
  if (reordered || options.comment !== undefined || change.collation !== table.collation) {
    steps.push(
      tableComment({
        ...change.result,
        reordered,
        collation: change.collation,
        comment: options.comment ?? table.comment,
      }),
    );
  }
  const counter = columns.all.find(isAutoIncrement);
  if (counter && (options.autoIncrement !== undefined || (counter.existing && !counter.existing.autoIncrement))) {
    const sequence = `pg_get_serial_sequence(${quoteText(name)}, ${quoteText(counter.name)})`;
    steps.push(
      `SELECT setval(${sequence}, greatest(${options.autoIncrement ?? 1}, max(${quoteName(counter.name)}) + 1, 1), false) FROM ${name}`,
    );
    if (counter.existing && !counter.existing.autoIncrement && !keepsZeroIds)
      steps.push(`UPDATE ${name} SET ${quoteName(counter.name)} = DEFAULT WHERE ${quoteName(counter.name)} = 0`);
  }
  return steps;
}

export function tableComment({ name, columns, reordered, collation, comment }: Table): string {
  return commentOn(`TABLE ${quoteName(name)}`, {
    order: reordered ? columns.map(({ name }) => name) : undefined,
    collation,
    comment,
  });
}
