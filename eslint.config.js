import { readdirSync, readFileSync } from 'node:fs';
import js from '@eslint/js';
import { defineConfig } from 'eslint/config';
import globals from 'globals';
import tseslint from 'typescript-eslint';

const DEEP_IMPORTS = { group: ['@unstale/*/*', '../**/src/**'], message: 'Import a package through its entry point.' };

/** Refuses every import from a workspace, except the names that an entry point in src/ hands on to users. */
function publicImportsOnly() {
  const folder = new URL('src/', import.meta.url);
  const entries = readdirSync(folder).filter((name) => name.endsWith('.ts'));
  const source = entries.map((name) => readFileSync(new URL(name, folder), 'utf8')).join('');
  const names = {};
  for (const [, list, from] of source.matchAll(/^export (?:type )?\{([^}]*)\} from '(@unstale\/[\w-]+)'/gm)) {
    (names[from] ??= []).push(...list.split(',').flatMap((entry) => /^\s*(?:type )?(\w+)/.exec(entry)?.[1] ?? []));
  }
  const message = 'This package imports only what users can.';
  return {
    paths: Object.entries(names).map(([name, allowed]) => ({ name, allowImportNames: [...new Set(allowed)], message })),
    patterns: [DEEP_IMPORTS, { group: ['@unstale/*', ...Object.keys(names).map((name) => `!${name}`)], message }],
  };
}

export default defineConfig(
  { ignores: ['**/dist/', '**/.turbo/', 'coverage/', 'reports/'] },
  js.configs.recommended,
  tseslint.configs.recommended,
  {
    languageOptions: { globals: globals.node },
    rules: {
      eqeqeq: ['error', 'always', { null: 'ignore' }],
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
    },
  },
  {
    files: ['src/**/*.ts', '{packages,apps}/*/src/**/*.ts'],
    extends: [tseslint.configs.recommendedTypeChecked],
    languageOptions: { parserOptions: { project: './tsconfig.source.json', tsconfigRootDir: import.meta.dirname } },
    rules: {
      // An async function without await is how a method promises to reject instead of throwing.
      '@typescript-eslint/require-await': 'off',
      '@typescript-eslint/no-unused-vars': ['error', { argsIgnorePattern: '^_', ignoreRestSiblings: true }],
      'no-restricted-imports': ['error', { patterns: [DEEP_IMPORTS] }],
    },
  },
  {
    files: ['packages/db-integration/src/**/*.ts'],
    rules: { 'no-restricted-imports': ['error', publicImportsOnly()] },
  },
);
