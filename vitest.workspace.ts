import type { TestProjectConfiguration } from 'vitest/config';

// Each project transforms the source anew, so there are few of them.
const folders = { packages: 'packages/*/test', apps: 'apps/*/test', unstale: 'test' };

export default Object.entries(folders).map(([name, folder]) => ({
  extends: true,
  test: { name, include: [`${folder}/**/*.test.ts`] },
})) satisfies TestProjectConfiguration[];
