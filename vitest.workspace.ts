import { readdirSync } from 'node:fs';
import type { TestProjectConfiguration } from 'vitest/config';

const workspaces = ['packages', 'apps'].flatMap((parent) =>
  readdirSync(new URL(parent, import.meta.url)).map((name) => ({ name, folder: `${parent}/${name}/test` })),
);

export default [...workspaces, { name: 'unstale', folder: 'test' }].map(({ name, folder }) => ({
  extends: true,
  test: { name, include: [`${folder}/**/*.test.ts`] },
})) satisfies TestProjectConfiguration[];
