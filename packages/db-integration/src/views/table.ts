import type { Content } from '../definitions/common.js';
import { attributes, html, type Html } from './html.js';

export interface TableColumn {
  readonly label: string;
  /** Makes the header a link that sorts by the column. */
  readonly sortUrl?: string;
  readonly sorted?: 'ascending' | 'descending';
  readonly kind?: 'number' | 'links';
}

/** The ARIA roles are explicit because the phone layout changes `display`, which hides a table from screen readers. */
export function renderTable(caption: string, columns: readonly TableColumn[], rows: readonly Content[][]): Html {
  const headers = columns.map(({ label, sortUrl, sorted, kind }) => {
    const text = kind === 'links' ? html`<span class="unseen">${label}</span>` : label;
    const content = sortUrl ? html`<a href="${sortUrl}" rel="nofollow">${text}</a>` : text;
    return html`<th scope="col" ${attributes({ class: kind, 'aria-sort': sorted })}>${content}</th>`;
  });
  const cellAttributes = columns.map(({ label, kind }) => {
    return html`${attributes({ role: 'cell', class: kind, 'data-label': kind !== 'links' && label })}`;
  });
  const body = rows.map((cells) => {
    // prettier-ignore
    return html`<tr role="row">${cells.map((cell, at) => html`<td${cellAttributes[at]}>${cell}</td>`)}</tr>\n`;
  });
  return html`<div class="card rows" role="region" aria-label="${caption}" tabindex="0">
    <table role="table">
      <caption class="unseen">
        ${caption}
      </caption>
      <thead>
        <tr role="row">
          ${headers}
        </tr>
      </thead>
      <tbody>
        ${body}
      </tbody>
    </table>
  </div>`;
}

export function renderPairs(pairs: readonly (readonly [label: string, value: Content])[]): Html {
  // prettier-ignore
  return html`<dl>${pairs.map(([label, value]) => html`<dt>${label}</dt><dd>${value}</dd>`)}</dl>`;
}
