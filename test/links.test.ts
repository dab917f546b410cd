import { existsSync } from 'node:fs';
import { dirname, join } from 'node:path';
import { expect, it } from 'vitest';
import { anchorsOf, linksOf, manualPages, readPage, root } from './support/markdown.js';

const pages = manualPages();

function resolves(link, page) {
  const [file, anchor] = link.split('#');
  const target = file ? join(dirname(page.path), decodeURI(file)) : page.path;
  if (!existsSync(join(root, target))) return false;
  return !anchor || !target.endsWith('.md') || anchorsOf(readPage(target)).includes(anchor);
}

it.each(pages.map((page) => [page.path, page]))('the relative links in %s resolve', (_path, page) => {
  const relative = linksOf(page).filter((link) => !/^[a-z]+:/.test(link));
  expect(relative.filter((link) => !resolves(link, page))).toEqual([]);
});

it('the README links to every page', () => {
  const linked = linksOf(readPage('README.md')).map((link) => link.split('#')[0]);
  expect(pages.map(({ path }) => path).filter((path) => path !== 'README.md' && !linked.includes(path))).toEqual([]);
});
