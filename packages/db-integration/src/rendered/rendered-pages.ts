import { LRUCache } from 'lru-cache';
import { documentResponse, pageResponse } from '../http/responses.js';
import type { Visit } from '../http/visit.js';
import type { SavedQuery, SavedSelect } from '../saved/saved-query.js';
import type { MarkerValues } from '../select/marker-values.js';
import { type Page, renderDocument } from '../views/layout.js';
import { Recording, type Step } from './recording.js';
import { findMatch } from './replay.js';

const MAX_BYTES = 16 * 1024 * 1024;
const MAX_PAGE_BYTES = 512 * 1024;
/** For one address, such as with and without links to edit. */
const MAX_VARIANTS = 4;

interface Rendered {
  readonly query: SavedQuery;
  readonly select: SavedSelect;
  readonly steps: readonly Step[];
  readonly document: Uint8Array;
  readonly status: number;
  readonly size: number;
}

export interface PageRequest {
  /** The select itself, or the search above it. */
  readonly query: SavedQuery;
  readonly select: SavedSelect;
  readonly markers: MarkerValues;
}

/**
 * The documents that this process rendered lately. One is sent again only if its permissions, hooks and formatters give
 * this request the same answers, and the cache says that its rows are unchanged. So nothing here needs invalidating.
 */
export class RenderedPages {
  private readonly pages = new LRUCache<string, readonly Rendered[]>({
    maxSize: MAX_BYTES,
    sizeCalculation: (variants, key) => variants.reduce((sum, { size }) => sum + size, 2 * key.length),
  });

  async serve(
    visit: Visit,
    { query, select, markers }: PageRequest,
    render: () => Promise<{ page: Page; status: number }>,
  ): Promise<Response> {
    if (select.definition.cache === false || select.definition.debug) {
      const { page, status } = await render();
      return pageResponse(visit, page, status);
    }
    const key = keyOf(visit, markers);
    const isCurrent = (kept: Rendered) => kept.query === query && kept.select === select;
    const answers: unknown[] = [];
    const match = await findMatch(visit, this.pages.get(key)?.filter(isCurrent) ?? [], answers);
    if (match) return documentResponse(visit, match.document, match.status);

    const recording = (visit.recording = new Recording(answers));
    try {
      const { page, status } = await render();
      const document = new TextEncoder().encode(await renderDocument(visit, page));
      // The steps' arguments can hold the markup once more, as text.
      const size = recording.size + 3 * document.length;
      if (size <= MAX_PAGE_BYTES) {
        const others = this.pages.peek(key)?.filter(isCurrent) ?? [];
        const rendered = { query, select, steps: recording.steps, document, status, size };
        this.pages.set(key, [rendered, ...others.slice(0, MAX_VARIANTS - 1)]);
      }
      return documentResponse(visit, document, status);
    } finally {
      visit.recording = undefined;
    }
  }
}

/** The marker values that do not follow from the address are in it, so each signed-in visitor has pages of their own. */
function keyOf({ request, location, language }: Visit, { values }: MarkerValues): string {
  let key = `${request.url} ${location.root} ${language}`;
  for (const marker of values.values()) {
    key += ';';
    for (const value of marker.values) key += `${typeof value}:${String(value).length}:${value}`;
  }
  return key;
}
