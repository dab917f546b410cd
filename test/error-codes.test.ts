import { expect, it } from 'vitest';
import { errorCodesIn, packageSources } from './support/error-codes.js';
import { readPage } from './support/markdown.js';

it('docs/errors.md lists every error code once, and no other', () => {
  const listed = [...readPage('docs/errors.md').prose.matchAll(/^\| `([A-Z_]+)` +\| \S/gm)].map(([, code]) => code);
  expect(listed.sort()).toEqual(errorCodesIn(packageSources()));
});

it('finds a code however it reaches the error', () => {
  const source = `
    class Base { constructor(code, message) {} }
    class Derived extends Base { constructor() { super('A', 'NOT_A_CODE'); } }
    const fail = (message, code = 'B') => new Base(code ?? 'C', message);
    fail('SELECT', flag === 'OTHER' ? 'D' : 'E');
    run({ failureCode: 'F', kind: 'UPDATE' });
    type DriverErrorCode = 'G' | 'H';`;
  expect(errorCodesIn([source]).join('')).toBe('ABCDEFGH');
});
