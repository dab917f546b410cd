import fc from 'fast-check';
import { expect, test } from 'vitest';
import { fillTemplate } from '../src/template/fill.ts';
import { readTemplate } from '../src/template/template.ts';
import { select, setup } from './support/setup.ts';

/** `@e` is an empty marker, `@v` has a value, and `@s` is set by the server, to nothing. */
function fill(text, value = 'v') {
  const template = readTemplate(text.replace(/@(\w)/g, (_, name) => `###WFQBE_${name.toUpperCase()}###`));
  const { sql, params } = fillTemplate(template, (name) => ({
    values: name === 'v' ? [value] : [],
    serverSet: name === 's',
  }));
  return [sql.replace(/:marker\d+/g, '?').replace(/\s+/g, ' '), ...Object.values(params)];
}

test.each([
  ['WHERE a = @e', ['WHERE 1 = 1']],
  ['WHERE a = @e AND b = @v ORDER BY c', ['WHERE b = ? ORDER BY c', 'v']],
  ['WHERE a = @e OR b = 1', ['WHERE b = 1']],
  ['WHERE (a = @e OR b = @e) AND NOT (c = @e) AND d', ['WHERE d']],
  ['WHERE NOT (a = @e AND b)&&(c)', ['WHERE NOT (b) AND (c)']],
  ['WHERE a BETWEEN @e AND 5 AND b BETWEEN 1 AND 2', ['WHERE b BETWEEN 1 AND 2']],
  ['WHERE CASE WHEN a AND b = @e THEN 1 END AND c', ['WHERE c']],
  ['WHERE (a + @e) > 1 AND LEFT(b, 1) = t.order', ['WHERE LEFT(b, 1) = t.order']],
  ['WHERE (a, b) = (1, @e) AND (a, b) IN ((1, 2))', ['WHERE (a, b) IN ((1, 2))']],
  ['WHERE a IN (SELECT x FROM t WHERE open AND y = @e)', ['WHERE a IN (SELECT x FROM t WHERE open)']],
  ['JOIN b ON x AND y = @e LEFT JOIN c ON z = @e, d WHERE w', ['JOIN b ON x LEFT JOIN c ON 1 = 1, d WHERE w']],
  ['GROUP BY a HAVING SUM(b) > @e LIMIT 1', ['GROUP BY a HAVING 1 = 1 LIMIT 1']],
  ["WHERE a = 'AND ( ?' /* @v */ AND b = @e -- @v\n# @v", ["WHERE a = 'AND ( ?'"]],
  ["SELECT @e, 'x@e'", ['SELECT ?, ?', null, 'x']],
  ["WHERE a = 'it''s\\n@v\"\"@v'", ['WHERE a = ?', 'it\'s\nv""v']],
  ['WHERE a IN (@v) AND b IN (LOWER(@v))', ['WHERE a IN (?) AND b IN (LOWER(?))', ['v'], 'v']],
  ["WHERE a = @s AND b LIKE '%@s%'", ['WHERE a = ? AND b LIKE ?', null, null]],
  ['WHERE owner IN (@s, @e)', ['WHERE owner IN (?, ?)', null, null]],
  ['WHERE @e IN (SELECT a FROM t WHERE b = @s)', ['WHERE ? IN (SELECT a FROM t WHERE b = ?)', null, null]],
])('%s', (text, expected) => expect(fill(text)).toEqual(expected));

test.each([
  ["a LIKE '\\_@v%'", '\\_5\\%\\_\\\\!%'],
  ["a NOT LIKE CONCAT('%', @v)", '5\\%\\_\\\\!'],
  ["a LIKE '@v%' ESCAPE '!'", '5!%!_\\!!%'],
  ["a LIKE 'x' AND b = @v", '5%_\\!'],
])('wildcards in a value are plain characters: %s', (text, bound) => expect(fill(text, '5%_\\!')[1]).toBe(bound));

test('the rows are those of the condition with its empty comparisons taken out', async () => {
  const { create, db } = await setup();
  const people = await db.query('SELECT id FROM people ORDER BY id');
  const { condition } = fc.letrec((tie) => ({
    condition: fc.oneof(
      { maxDepth: 3 },
      fc.record({ marker: fc.constantFrom('a', 'b', 'c'), less: fc.boolean() }),
      fc.record({
        and: fc.boolean(),
        not: fc.boolean(),
        parts: fc.array(tie('condition'), { minLength: 1, maxLength: 3 }),
      }),
    ),
  }));
  const print = ({ marker, less, and, not, parts }) =>
    marker
      ? `id ${less ? '<' : '='} ###WFQBE_${marker}###`
      : `${not ? 'NOT ' : ''}(${parts.map(print).join(and ? ' AND ' : ' OR ')})`;
  function evaluate({ marker, less, and, not, parts }, id, values) {
    if (marker) return values[marker] === null ? undefined : less ? id < values[marker] : id === values[marker];
    const kept = parts.map((part) => evaluate(part, id, values)).filter((result) => result !== undefined);
    return kept.length === 0 ? undefined : not !== (and ? kept.every(Boolean) : kept.some(Boolean));
  }
  const value = fc.option(fc.integer({ min: 0, max: 5 }), { freq: 2 });
  const property = fc.asyncProperty(condition, fc.record({ a: value, b: value, c: value }), async (tree, values) => {
    const sql = `SELECT id FROM people WHERE ${print(tree)} ORDER BY id`;
    const given = Object.fromEntries(Object.entries(values).filter(([name]) => sql.includes(`_${name}#`)));
    const rows = await create({ queries: { q: select(sql, { cache: false }) } }).rows('q', given);
    expect(rows).toEqual(people.filter(({ id }) => evaluate(tree, id, values) !== false));
  });
  await fc.assert(property, { seed: 9, numRuns: 150 });
});

test('any text is found by searching for it, and finds nothing else', async () => {
  const { app, db } = await setup({ q: select("SELECT title FROM teams WHERE title LIKE '<###WFQBE_TEXT###>'") });
  const text = fc.string({ unit: fc.constantFrom(...'%_\\\'"`#?:;$&()a'), minLength: 1, maxLength: 4 });
  const property = fc.asyncProperty(text, async (typed) => {
    await db.execute('DELETE FROM teams WHERE title = ?', [`<${typed}>`]);
    await db.insert('teams', { title: `<${typed}>` });
    expect(await app.rows('q', { text: typed })).toEqual([{ title: `<${typed}>` }]);
  });
  await fc.assert(property, { seed: 9, numRuns: 150 });
});
