import { UnstaleError } from '@unstale/core';
import { readSchema } from '@unstale/dbal';
import fc from 'fast-check';
import { compile, parse, SqlSyntaxError } from 'unstale/sql';
import { describe, expect, test } from 'vitest';
import { Printer } from '../../src/print/printer.js';
import { suites } from '../support/cases.js';
import { openEngine } from '../support/engine.js';
import { statement } from '../support/statements.js';

const corpus = suites().flatMap(({ cases }) => cases.map(({ sql }) => sql));

/** The printer names a column by an alias wherever its text would name it otherwise, and writes TRUE as 1. */
const shapeOf = (tree) =>
  JSON.parse(JSON.stringify(tree, (key, value) => (key === 'aliased' || key === 'truth' ? undefined : value)));

function expectRoundTrip(sql) {
  const tree = parse(sql);
  expect(shapeOf(parse(new Printer().statement(tree)))).toEqual(shapeOf(tree));
}

describe('printing a tree and parsing the text gives the same tree', () => {
  test('for the corpus', () => corpus.forEach(expectRoundTrip));
  test('for generated statements', () => fc.assert(fc.property(statement, expectRoundTrip), { seed: 1, numRuns: 600 }));
});

const FRAGMENTS =
  '( ) , . ; \' " ` \\ /* */ /*! -- # ? :a @ * 0x 1e \0 NOT IN AS ON SELECT FROM WITH UNION INTERVAL OVER DEFAULT __proto__ constructor'.split(
    ' ',
  );

const damaged = fc
  .tuple(
    fc.constantFrom(...corpus),
    fc.array(fc.tuple(fc.nat(), fc.nat(3), fc.oneof(fc.constantFrom(...FRAGMENTS), fc.nat(), fc.constant(''))), {
      minLength: 1,
      maxLength: 3,
    }),
  )
  .map(([sql, edits]) => {
    const pieces = sql.match(/\w+|\S/g);
    for (const [at, count, piece] of edits)
      pieces.splice(at % (pieces.length + 1), count, typeof piece === 'number' ? pieces[piece % pieces.length] : piece);
    return pieces.join(' ');
  });

function expectOnly(errorClass, work) {
  try {
    work();
  } catch (error) {
    if (!(error instanceof errorClass)) throw error;
  }
}

describe('whatever the input', () => {
  test('the parser throws nothing but its own error', () => {
    const text = fc.oneof(
      damaged,
      fc.string({ unit: 'binary' }),
      fc.array(fc.constantFrom(...FRAGMENTS)).map((parts) => `SELECT ${parts.join(' ')}`),
    );
    fc.assert(
      fc.property(text, (sql) => expectOnly(SqlSyntaxError, () => parse(sql))),
      { seed: 2, numRuns: 5000 },
    );
  });

  test.each(['sqlite', 'postgres', 'mysql'])('compiling for %s throws nothing but an UnstaleError', async (dialect) => {
    const { db } = await openEngine('sqlite::memory:');
    const schema = await readSchema('sqlite', (sql, values) => db.native(sql, values));
    await db.close();
    const parameterKinds = fc.array(fc.constantFrom('integer', 'text', 'null', 'datetime', 'binary', 'mixed[]'));
    const options = fc.record({
      dialect: fc.constant(dialect),
      schema: fc.constantFrom(schema, undefined),
      parameterKinds,
    });
    const compiles = (sql, options) => expectOnly(UnstaleError, () => compile(sql, options));
    fc.assert(fc.property(fc.oneof(damaged, statement), options, compiles), { seed: 3, numRuns: 800 });
  });
});
