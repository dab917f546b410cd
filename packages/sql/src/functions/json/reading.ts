import { share } from '../../fragments/share.js';
import { readPath } from '../../runtime/json/path.js';
import type { FunctionDefinition, FunctionTable, Render } from '../../types/function-definition.js';
import type { RenderContext } from '../../types/function-definition.js';
import { BOOLEAN, INTEGER, TEXT, type ValueType } from '../../types/value-type.js';
import { call, enclosed, MANY, onBoth, perEngine, shareOperands, template, textType } from '../render.js';
import { compact, documentOf, isValid, members, spaced, withJson } from './postgres-json.js';
import { lookUp, type Wildcards } from './postgres-lookup.js';
import { JSON_TEXT } from './values.js';

type Reader = (json: string, context: RenderContext) => string;

/** A function of the value at an optional path. */
function reader(
  name: string,
  arity: FunctionDefinition['arity'],
  returns: FunctionDefinition['returns'],
  wildcards: Wildcards,
  read: Reader,
): FunctionDefinition {
  return {
    arity,
    takes: ['text'],
    returns,
    sqlite: call(`mysql_json_${name}`),
    postgres: ([document, path, more], context) =>
      more
        ? context.refuse('JSON_EXTRACT with several paths', 'Call it once for each.')
        : read(lookUp(document!, path, wildcards, context), context),
  };
}

const byType =
  (branches: (json: string) => string): Reader =>
  (found, context) =>
    share(context, [found], (json) => `CASE json_typeof(${json}) ${branches(json)} END`);

const scalarText = (json: string) => `(${json} #>> '{}')`;

const postgresExists: Render = ([document, path], context) => {
  if (path!.constant !== undefined && !readPath(path!.constant)) return 'CAST(NULL AS boolean)';
  return share(context, [documentOf(document!, context)], (json) => {
    const found = lookUp(json, path, 'collect', context);
    return `CASE WHEN ${json} IS NOT NULL AND ${path!.sql} ~ '^ *[$]' THEN ${found} IS NOT NULL END`;
  });
};

const exists = perEngine({ sqlite: call('mysql_json_exists'), postgres: postgresExists });

const containsPath: Render = ([document, mode, ...paths], context) =>
  shareOperands(context, [document!, mode!], (text, how) => {
    const tests = paths.map((path) => `CAST(${exists([text, path], context)} AS INTEGER)`);
    const count = tests.join(' + ');
    return `CASE lower(${how.sql}) WHEN 'one' THEN ${count} > 0 WHEN 'all' THEN ${count} = ${paths.length} END`;
  });

const postgresContains: Render = ([document, candidate, path], context) =>
  share(
    context,
    [documentOf(document!, context), `CAST(${documentOf(candidate!, context)} AS jsonb)`],
    (json, sought) =>
      share(context, [`CAST(${lookUp(json, path, 'null', context)} AS jsonb)`], (target) => {
        const holds = `COALESCE(${target} @> ${sought} OR ${target} @> jsonb_build_array(${sought}), FALSE)`;
        const isPath = path ? `${path.sql} ~ '^ *[$][^*]*$'` : 'TRUE';
        return `CASE WHEN ${json} IS NOT NULL AND ${sought} IS NOT NULL AND ${isPath} THEN ${holds} END`;
      }),
  );

function respaced(gap: string, postgres: (json: string) => string): FunctionDefinition {
  return {
    ...reader('spaced', [1, 1], JSON_TEXT, 'null', postgres),
    sqlite: template((text) => `mysql_json_spaced(${text}, '${gap}')`),
  };
}

const postgresUnquote: Render = (args, context) =>
  shareOperands(context, args, (text) =>
    share(
      context,
      [documentOf(text, context)],
      (json) => `CASE json_typeof(${json}) WHEN 'string' THEN ${scalarText(json)} ELSE ${text.sql} END`,
    ),
  );

const EXACT_TEXT: ValueType = { kind: 'text', caseSensitive: true };

export const jsonReadingFunctions: FunctionTable = {
  JSON_EXTRACT: reader(
    'extract',
    [2, MANY],
    (args) => ({ ...textType(args.slice(0, 1)), ...JSON_TEXT }),
    'collect',
    spaced,
  ),
  JSON_VALUE: reader(
    'value',
    [2, 2],
    ([document]) => (document!.type.caseSensitive ? EXACT_TEXT : TEXT),
    'refuse',
    byType(
      (json) =>
        `WHEN 'object' THEN NULL WHEN 'array' THEN NULL ` +
        `WHEN 'boolean' THEN CAST(CAST(CAST(${scalarText(json)} AS boolean) AS integer) AS text) ELSE ${scalarText(json)}`,
    ),
  ),
  JSON_QUERY: reader(
    'query',
    [2, 2],
    JSON_TEXT,
    'refuse',
    byType((json) => `WHEN 'object' THEN ${scalarText(json)} WHEN 'array' THEN ${scalarText(json)}`),
  ),
  JSON_TYPE: reader(
    'type',
    [1, 1],
    TEXT,
    'null',
    byType(
      (json) =>
        `WHEN 'number' THEN CASE WHEN strpos(CAST(${json} AS text), '.') > 0 THEN 'DOUBLE' ELSE 'INTEGER' END ` +
        `ELSE upper(json_typeof(${json}) COLLATE "C")`,
    ),
  ),
  JSON_LENGTH: reader('length', [1, 2], INTEGER, 'null', (found, context) =>
    withJson([found], context, (json) => {
      const keys = `(SELECT count(*) FROM ${members(json, 'object', '_member')})`;
      const ofScalar = `CASE WHEN ${json} IS NOT NULL THEN 1 END`;
      return `CASE json_typeof(${json}) WHEN 'array' THEN json_array_length(${json}) WHEN 'object' THEN ${keys} ELSE ${ofScalar} END`;
    }),
  ),
  JSON_KEYS: reader('keys', [1, 2], JSON_TEXT, 'null', (found, context) =>
    withJson([found], context, (json) => {
      const keys = `SELECT json_agg(key ORDER BY position) FROM ${members(json, 'object', '_member')}`;
      return `CASE json_typeof(${json}) WHEN 'object' THEN COALESCE(CAST((${keys}) AS text), '[]') END`;
    }),
  ),
  JSON_DEPTH: { arity: [1, 1], takes: ['text'], returns: INTEGER, sqlite: call('mysql_json_depth') },
  JSON_VALID: {
    arity: [1, 1],
    takes: ['text'],
    returns: BOOLEAN,
    sqlite: call('mysql_json_valid'),
    postgres: enclosed('JSON_VALID', isValid),
  },
  JSON_EXISTS: { arity: [2, 2], takes: ['text'], returns: BOOLEAN, ...onBoth(exists) },
  JSON_CONTAINS_PATH: { arity: [3, MANY], takes: ['text'], returns: BOOLEAN, ...onBoth(containsPath) },
  JSON_CONTAINS: {
    arity: [2, 3],
    takes: ['text'],
    returns: BOOLEAN,
    sqlite: call('mysql_json_contains'),
    postgres: postgresContains,
  },
  JSON_UNQUOTE: {
    arity: [1, 1],
    takes: ['text'],
    returns: EXACT_TEXT,
    sqlite: call('mysql_json_unquote'),
    postgres: postgresUnquote,
  },
  JSON_COMPACT: respaced('', compact),
  JSON_LOOSE: respaced(' ', spaced),
};
