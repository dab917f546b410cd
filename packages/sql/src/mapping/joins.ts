import { invalid } from '../errors.js';
import type { ColumnReference, Expression, Join } from '../syntax/index.js';
import { findField, referenceTo, type Field, type Relation } from './mapping-context.js';
import { sameName } from './names.js';

/** USING and NATURAL match columns by name. Where the mapping changes those names, the join gets an ON instead. */
export function joinByName(join: Join, left: Relation, right: Relation): { node: Join; relation: Relation } {
  const sources = [...left.sources, ...right.sources];
  const all = [...left.fields, ...right.fields];
  const renamed = all.some(({ logical, physical }) => logical !== physical);
  if (join.natural && renamed && sources.some(({ open }) => open)) {
    throw invalid('A NATURAL JOIN of mapped tables needs the schema. Write its condition with ON.');
  }
  const [lead, other] = join.type === 'RIGHT' ? [right, left] : [left, right];
  const shared = (name: string) => other.fields.some(({ logical }) => sameName(logical, name));
  const names = join.using ?? lead.fields.map(({ logical }) => logical).filter(shared);
  const joined = ({ logical }: Field) => names.some((name) => sameName(name, logical));
  const fields = [
    ...lead.fields.filter(joined),
    ...[...lead.fields, ...other.fields].filter((field) => !joined(field)),
  ];
  const merged = left.merged || right.merged;
  if (!renamed && !merged) return { node: join, relation: { sources, fields } };

  const operands = names.map((name): Expression => ({
    kind: 'comparison',
    operator: '=',
    left: side(left, name),
    right: side(right, name),
  }));
  const on: Expression =
    operands.length > 1
      ? { kind: 'logical', operator: 'AND', operands }
      : (operands[0] ?? { kind: 'literal', type: 'integer', value: '1' });
  const unlisted = names.filter((name) => !findField(lead, name));
  const assumed = unlisted.map((name) => ({ logical: name, physical: name, source: onlyOpenSource(lead, name) }));
  return {
    node: { ...join, natural: false, using: undefined, on },
    relation: { sources, fields: [...assumed, ...fields], merged: true },
  };
}

function side(relation: Relation, name: string): ColumnReference {
  return referenceTo(
    findField(relation, name) ?? { logical: name, physical: name, source: onlyOpenSource(relation, name) },
  );
}

function onlyOpenSource({ sources }: Relation, name: string) {
  const [source, duplicate] = sources.filter(({ open }) => open);
  if (source && !duplicate) return source;
  throw invalid(`The column "${name}" of USING was not found on both sides of the join. Write its condition with ON.`);
}
