import { invalid } from '../../errors.js';
import { quoteJson } from '../../runtime/json/document.js';
import { inserts, type Edit } from '../../runtime/json/editing.js';
import { isWildcard, type PathSegment } from '../../runtime/json/path.js';
import type { FunctionDefinition, FunctionTable, Operand, RenderContext } from '../../types/function-definition.js';
import { isNumeric, TEXT } from '../../types/value-type.js';
import { call, converted, MANY, onBoth } from '../render.js';
import { documentOf, follow, members, segmentsOf, spaced, withJson } from './postgres-json.js';
import { JSON_TEXT, jsonValue, quoted } from './values.js';

function inPairs(name: string, args: readonly Operand[]): [Operand, Operand][] {
  if (args.length % 2 !== 0)
    throw invalid(`${name} takes its keys or paths and their values in pairs. One is missing.`);
  return args.flatMap((arg, at): [Operand, Operand][] => (at % 2 === 0 ? [[arg, args[at + 1]!]] : []));
}

function enclosedIn(opening: string, items: readonly string[], closing: string): string {
  return items.length === 0
    ? `'${opening}${closing}'`
    : `'${opening}' || ${items.join(" || ', ' || ")} || '${closing}'`;
}

/** `editJson`, for PostgreSQL. Takes `json` and the new value's text, and gives text. */
function edited(
  json: string,
  segments: readonly PathSegment[],
  edit: Edit,
  value: string,
  context: RenderContext,
): string {
  const [segment, ...rest] = segments;
  const text = `CAST(${json} AS text)`;
  const wrapped = `'[' || ${text} || ',' || ${value} || ']'`;
  if (!segment) {
    if (edit !== 'append') return edit === 'insert' ? text : value;
    return edited(json, [{ of: 'array', index: 1e9 }], 'insert', value, context);
  }
  const member = `_member${rest.length}${edit}`;
  const [adds, removes] = [rest.length === 0 && inserts(edit), rest.length === 0 && edit === 'remove'];
  const [opening, closing, label, isTarget, newLabel] =
    segment.of === 'object'
      ? [
          '{',
          '}',
          `to_json(${member}.key) || ':' || `,
          `${member}.key = ${context.quote(segment.key!)}`,
          `${quoteJson(segment.key!)}:`,
        ]
      : [
          '[',
          ']',
          '',
          `${member}.position - 1 = ${segment.index! < 0 ? `json_array_length(${json}) ` : ''}${segment.index}`,
          '',
        ];
  const inner = removes ? 'NULL' : edited(`${member}.value`, rest, edit, value, context);
  const item = `${label}CASE WHEN ${isTarget} THEN ${inner} ELSE CAST(${member}.value AS text) END`;
  const kept = `(SELECT string_agg(${item}, ',' ORDER BY ${member}.position) FROM ${members(json, segment.of, member)})`;
  const added = adds
    ? `CASE WHEN ${follow(json, segment, context)} IS NULL THEN ${context.quote(newLabel)} || ${value} END`
    : 'NULL';
  let otherwise = text;
  if (segment.of === 'array' && segment.index !== 0 && adds) otherwise = wrapped;
  if (segment.of === 'array' && segment.index === 0 && !removes) otherwise = edited(json, rest, edit, value, context);
  return `CASE json_typeof(${json}) WHEN '${segment.of}' THEN '${opening}' || concat_ws(',', ${kept}, ${added}) || '${closing}' ELSE ${otherwise} END`;
}

/** Each `[0]` in a path doubles the length of the SQL. */
const MAX_SEGMENTS = 10;

function postgresEdit(document: string, path: Operand, edit: Edit, value: string, context: RenderContext): string {
  const segments = segmentsOf(path, context);
  if (!segments || segments.some(isWildcard) || (edit === 'remove' && segments.length === 0))
    return 'CAST(NULL AS json)';
  if (segments.length > MAX_SEGMENTS) context.refuse(`A change at a JSON path of more than ${MAX_SEGMENTS} steps`);
  return withJson([document, value], context, (json, fresh) => {
    const needed =
      edit === 'append' ? segments.reduce((found, segment) => follow(found, segment, context), json) : json;
    return `CAST(CASE WHEN ${needed} IS NOT NULL THEN ${edited(json, segments, edit, fresh, context)} END AS json)`;
  });
}

function editing(name: string, edit: Edit): FunctionTable {
  const changes = (args: readonly Operand[], context: RenderContext) =>
    edit === 'remove'
      ? args.map((path) => [converted(path, TEXT, context), "'null'"] as const)
      : inPairs(name, args).map(
          ([path, value]) => [converted(path, TEXT, context), jsonValue(value, context)] as const,
        );
  const definition: FunctionDefinition = {
    arity: [edit === 'remove' ? 2 : 3, MANY],
    returns: JSON_TEXT,
    sqlite: ([document, ...rest], context) =>
      changes(rest, context).reduce(
        (text, [path, value]) => `mysql_json_edit('${edit}', ${text}, ${path.sql}, ${value})`,
        context.convert(document!, TEXT),
      ),
    postgres: ([document, ...rest], context) =>
      spaced(
        changes(rest, context).reduce(
          (json, [path, value]) => postgresEdit(json, path, edit, value, context),
          documentOf(document!, context),
        ),
      ),
  };
  return { [name]: definition };
}

export const jsonBuildingFunctions: FunctionTable = {
  JSON_QUOTE: {
    arity: [1, 1],
    returns: { kind: 'text', caseSensitive: true },
    ...onBoth(([value], context) => quoted(isNumeric(value!.type) ? 'NULL' : context.convert(value!, TEXT), context)),
  },
  JSON_ARRAY: {
    arity: [0, MANY],
    returns: JSON_TEXT,
    ...onBoth((args, context) =>
      enclosedIn(
        '[',
        args.map((arg) => jsonValue(arg, context)),
        ']',
      ),
    ),
  },
  JSON_OBJECT: {
    arity: [0, MANY],
    returns: JSON_TEXT,
    ...onBoth((args, context) => {
      const entries = inPairs('JSON_OBJECT', args).map(
        ([key, value]) =>
          `COALESCE(${quoted(context.convert(key, TEXT), context)}, '""') || ': ' || ${jsonValue(value, context)}`,
      );
      return enclosedIn('{', entries, '}');
    }),
  },
  ...editing('JSON_SET', 'set'),
  ...editing('JSON_INSERT', 'insert'),
  ...editing('JSON_REPLACE', 'replace'),
  ...editing('JSON_REMOVE', 'remove'),
  ...editing('JSON_ARRAY_APPEND', 'append'),
  JSON_MERGE_PATCH: { arity: [2, MANY], takes: ['text'], returns: JSON_TEXT, sqlite: call('mysql_json_merge_patch') },
};
