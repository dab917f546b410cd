import fc from 'fast-check';
import { expect, test } from 'vitest';
import { MAX_SCRIPT_STATEMENT_LENGTH, ScriptSplitter, splitScript } from '../../src/script/splitter.js';

const texts = (script) => splitScript(script).map(({ sql }) => sql.replace(/ +/g, ' '));

test.each([
  ['a; b;; ;c', ['a', 'b', 'c']],
  [String.raw`a ';' "\";" 'it''s;' '\\'; b`, [String.raw`a ';' "\";" 'it''s;' '\\'`, 'b']],
  ['a `;\\`; b', ['a `;\\`', 'b']],
  ["a # it's;\n b -- it's;\n c /* it's; */ d", ['a \n b \n c d']],
  ['a 1--1; --\nb; -- the end', ['a 1--1', 'b']],
  ['/*!40101 a */; /*!50705 b */; /*!80000 c */; /*M!100100 d */; /*M!999999\\- e */ f; /*! g*/', ['a', 'd', 'f', 'g']],
  ['DELIMITER $$\na; END$$ b $$\ndelimiter ;\nc;', ['a; END', 'b', 'c']],
  ['DELIMITER //\na / b; /* // */ //', ['a / b;']],
  ['a\ndelimiter b;', ['a\ndelimiter b']],
  ["\ufeffa\r\n'b\r\nc';\r\n\r\n", ["a\n'b\nc'"]],
])('splits %j', (script, statements) => {
  expect(texts(script)).toEqual(statements);
});

test('gives the line on which each statement starts', () => {
  const lines = splitScript("-- a\n\nb 'c\nd'; /* e\n */ f;\r\nDELIMITER |\ng").map(({ line }) => line);
  expect(lines).toEqual([3, 5, 7]);
});

test.each([
  ["a;\nb 'c", /quote ' opened on line 2/],
  ['/* a', /comment opened on line 1/],
  ['\n/*!40101 a', /comment opened on line 2/],
])('refuses %j', (script, message) => {
  expect(() => splitScript(script)).toThrow(message);
});

test('refuses a statement that does not end, before the script does', () => {
  const splitter = new ScriptSplitter();
  const chunk = 'x'.repeat(2 ** 20);
  expect(() => {
    for (let size = 0; size < 2 * MAX_SCRIPT_STATEMENT_LENGTH; size += chunk.length)
      Array.from(splitter.push(size ? chunk : "'"));
  }).toThrow(/line 1 is longer than/);
});

test('gives the same statements however the text is cut', () => {
  const piece = fc.constantFrom(
    ...[
      'a',
      ' ',
      ';',
      '$$',
      '\r\n',
      '\n',
      "'b;\\'\r\n'",
      '`;`',
      '-- c;\n',
      '--',
      '/* ; */',
      '/*!40000 d */',
      '/*!80000 ; */',
    ],
    ...[';\nDELIMITER $$\n', '$$\nDELIMITER ;\n', `'${'e'.repeat(150)}'`, `/*${'f'.repeat(150)}*/`, 'g'.repeat(150)],
  );
  const attempt = (split) => {
    try {
      return split();
    } catch (error) {
      return error.message;
    }
  };
  fc.assert(
    fc.property(fc.array(piece, { minLength: 20, maxLength: 60 }), fc.integer({ min: 1, max: 200 }), (pieces, size) => {
      const script = pieces.join('');
      const splitter = new ScriptSplitter();
      const chunked = () => [
        ...script.match(new RegExp(`[^]{1,${size}}`, 'g')).flatMap((chunk) => [...splitter.push(chunk)]),
        ...splitter.end(),
      ];
      expect(attempt(chunked)).toEqual(attempt(() => splitScript(script)));
    }),
    { seed: 4, numRuns: 300 },
  );
});
