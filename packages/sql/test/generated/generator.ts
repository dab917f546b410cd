import { FORMS, GENERIC_FORMS, LEAVES, QUERIES, UNIONS } from './grammar.js';

const PARAMETERS = { two: 2, half: 2.5, text: 'Café', day: '2024-01-31', moment: '2024-02-29 13:05:09' };
const COLUMN = /(?<![.:'%])\b(?:n|id|price|ratio|words|piece|digits|born|seen|fine|span)\b/;

/** The same seed gives the same statements. Each has its `parts`, so that a difference can be traced to the least. */
export function createGenerator(seed) {
  let state = ((Math.imul(seed, 0x9e3779b1) >>> 0) % 2147483646) + 1;
  const below = (bound) => (state = (state * 48271) % 2147483647) % bound;
  const pick = (choices) => choices[below(choices.length)];

  function fill(form, depth, same) {
    const parts = [];
    const chosen = form.replace(/«(.*?)»/g, (_, choices) => pick(choices.split('¦')));
    const sql = chosen.replace(/\{(\w+)([!?]?)\}/g, (_, name, mark) => {
      let part;
      do part = expression(name === 'same' ? same : name, mark === '!' ? 0 : depth - 1);
      while (mark === '?' && !COLUMN.test(part.sql));
      parts.push(part);
      return /^[\w.:]+$/.test(part.sql) ? part.sql : `(${part.sql})`;
    });
    return { sql, parts };
  }

  function expression(name, depth) {
    const type = UNIONS[name] ? pick(UNIONS[name]) : name;
    if (depth <= 0 || !FORMS[type] || below(6) === 0) return { sql: pick(LEAVES[type]), parts: [] };
    return fill(pick(below(6) === 0 ? GENERIC_FORMS : FORMS[type]), depth, type);
  }

  return {
    expression: () => selecting(expression('value', 1 + below(3))),
    query() {
      const { sql, parts } = fill(pick(QUERIES), 2 + below(2));
      return statement(sql, parts);
    },
  };
}

function selecting({ sql, parts }) {
  return statement(`SELECT ${sql} AS value FROM samples ORDER BY id`, parts);
}

function statement(sql, parts) {
  const used = Object.entries(PARAMETERS).filter(([name]) => sql.includes(`:${name}`));
  return { sql, params: used.length > 0 ? Object.fromEntries(used) : undefined, parts: parts.map(selecting) };
}
