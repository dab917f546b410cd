import { tableAsText } from '../toolkit/table.js';
import { printable } from '../toolkit/terminal.js';
import type { ReportContent } from './outline.js';

/** Keeps a message's own lines, as a syntax error points at its place with a caret. */
const bullets = (items: readonly string[]): string =>
  items.map((item) => `- ${item.split('\n').map(printable).join('\n  ')}`).join('\n');

export function renderText({ title, facts, warning, sections, problems }: ReportContent): string {
  const blocks = [
    [`\n${title}`, ...facts.map(([label, value]) => `${label}: ${printable(value)}`)].join('\n'),
    warning,
    ...sections.flatMap((section) => [
      `\n${section.title}\n${section.explanation}`,
      tableAsText(section.table),
      bullets(section.findings),
    ]),
    problems.length > 0 ? `\nProblems\n${bullets(problems)}` : '',
  ];
  return blocks.filter(Boolean).join('\n\n');
}
