import fc from 'fast-check';

const oneOf = (text) => fc.constantFrom(...text.split('|'));
const join = (...parts) =>
  fc
    .tuple(...parts.map((part) => (typeof part === 'string' ? fc.constant(part) : part)))
    .map((texts) => texts.join(' '));
const optional = (...parts) => fc.oneof(fc.constant(''), join(...parts));
const several = (item, separator = ', ') =>
  fc.array(item, { minLength: 1, maxLength: 3 }).map((items) => items.join(separator));

const atom = fc.oneof(
  oneOf(
    "uid|title|p.pid|`a``b`|`order`|1|2.50|1e3|NULL|TRUE|'a''b'|\"q\\n\"|x'41'|DATE '2024-01-01'|:one|:two|@v|CURRENT_DATE",
  ),
  fc.string({ unit: 'binary', maxLength: 4 }).map((text) => `'${text.replace(/['\\]/g, '\\$&')}'`),
);
const operator = fc.constantFrom(
  ...'+ - * / % DIV MOD & | ^ << >> = <> != < <= > >= <=> AND && OR || XOR LIKE REGEXP'.split(' '),
);

/** Statements in MySQL's syntax, with operators mixed freely and without regard for meaning. */
export const { statement } = fc.letrec((tie) => {
  const [expression, query, table] = [tie('expression'), tie('query'), tie('table')];
  const depth = { depthIdentifier: 'sql', maxDepth: 4 };
  const order = optional('ORDER BY', several(join(expression, oneOf('|ASC|DESC'))));
  const where = optional('WHERE', expression);
  const select = join(
    'SELECT',
    oneOf('|DISTINCT|SQL_NO_CACHE'),
    several(fc.oneof(join(expression, oneOf("|AS x|y|'z z'")), oneOf('*|p.*'))),
    optional(
      'FROM',
      several(table),
      where,
      optional('GROUP BY', expression, oneOf('|WITH ROLLUP')),
      optional('HAVING', expression),
    ),
  );
  return {
    expression: fc.oneof(
      depth,
      atom,
      join(expression, operator, expression),
      join('(', expression, ')'),
      join('(', oneOf('-|~|!|NOT|BINARY'), expression, ')'),
      join('(', expression, oneOf('IS NULL|IS NOT TRUE|COLLATE utf8mb4_bin|+ INTERVAL 1 DAY'), ')'),
      join(atom, oneOf('BETWEEN|NOT BETWEEN'), atom, 'AND', expression),
      join('(', expression, oneOf('IN|NOT IN'), '(', fc.oneof(several(expression), query), '))'),
      join('(', atom, oneOf('> ALL|= SOME'), '(', query, '))'),
      join(oneOf('|EXISTS'), '(', query, ')'),
      join('CASE', optional(expression), 'WHEN', expression, 'THEN', expression, optional('ELSE', expression), 'END'),
      join('CAST(', expression, 'AS', oneOf('SIGNED|DECIMAL(5,2)|CHAR(3)|DATE|DATETIME(3)'), ')'),
      join(oneOf('CONCAT(|COALESCE(|GROUP_CONCAT(DISTINCT|COUNT(DISTINCT'), several(expression), ')'),
      join(oneOf("TRIM(LEADING 'x' FROM|EXTRACT(DAY FROM|POSITION('a' IN|SUM(|MAX("), expression, ')'),
      join(
        'SUM(',
        expression,
        ') OVER (',
        optional('PARTITION BY', expression),
        order,
        oneOf('|ROWS 1 PRECEDING'),
        ')',
      ),
    ),
    table: fc.oneof(
      depth,
      oneOf('pages p|content|users AS u USE INDEX (PRIMARY)'),
      join('(', query, ') d'),
      join(
        table,
        oneOf('JOIN|LEFT JOIN|RIGHT OUTER JOIN|STRAIGHT_JOIN'),
        '(',
        table,
        ')',
        fc.oneof(join('ON', expression), fc.constant('USING (uid)')),
      ),
      join(table, oneOf('NATURAL JOIN|CROSS JOIN'), 'orders'),
    ),
    query: fc.oneof(
      depth,
      oneOf('SELECT 1|SELECT uid FROM pages'),
      join(select, order, oneOf('|LIMIT 1|LIMIT 1, :one|LIMIT :two OFFSET 3|FOR UPDATE')),
      join('(', query, ')', oneOf('UNION|UNION ALL|EXCEPT|INTERSECT'), fc.oneof(select, join('(', query, ')')), order),
      join('WITH c AS (', query, ')', select),
    ),
    statement: fc.oneof(
      query,
      join(oneOf('INSERT|INSERT IGNORE|REPLACE'), 'INTO pages (title) VALUES', several(join('(', expression, ')'))),
      join('INSERT pages SET title =', expression, optional('ON DUPLICATE KEY UPDATE pid = VALUES(pid) +', expression)),
      join('UPDATE', table, 'SET title =', expression, where),
      join('DELETE FROM pages', where, order, oneOf('|LIMIT 2')),
      join('DELETE p FROM', table, where),
    ),
  };
});
