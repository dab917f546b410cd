import { existsSync, readdirSync, readFileSync } from 'node:fs';
import { join } from 'node:path';
import { fileURLToPath } from 'node:url';

export const root = fileURLToPath(new URL('../..', import.meta.url));

const FENCED = /^( *)```([^\n]*)\n([^]*?)^\1```$/gm;

export function readPage(path) {
  const text = readFileSync(join(root, path), 'utf8');
  const blocks = [...text.matchAll(FENCED)].map((match) => {
    const [language, ...flags] = match[2].trim().split(/\s+/);
    return { language, flags, code: match[3], line: text.slice(0, match.index).split('\n').length };
  });
  return { path, blocks, prose: text.replace(FENCED, '') };
}

export function manualPages() {
  const docs = (existsSync(join(root, 'docs')) ? readdirSync(join(root, 'docs')) : []).filter((name) =>
    name.endsWith('.md'),
  );
  return ['README.md', 'CONTRIBUTING.md', ...docs.map((name) => `docs/${name}`)]
    .filter((path) => existsSync(join(root, path)))
    .map(readPage);
}

export function linksOf({ prose }) {
  return [...prose.replace(/`[^`\n]*`/g, '').matchAll(/\]\(([^)\s]+)[^)]*\)/g)].map((match) => match[1]);
}

/** As GitHub derives them from the headings. */
export function anchorsOf({ prose }) {
  return [...prose.matchAll(/^#+ (.+)$/gm)].map(([, heading]) =>
    heading
      .toLowerCase()
      .replace(/[^\p{L}\p{N} _-]/gu, '')
      .replaceAll(' ', '-'),
  );
}
