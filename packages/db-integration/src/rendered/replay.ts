import type { Visit } from '../http/visit.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { isSame } from './plain-data.js';
import type { Step } from './recording.js';
import type { Witness } from './row-cache.js';

/**
 * Asks this request the recorded questions, until a page has got all its answers or none is left. Pages whose answers
 * agree so far ask the same question next. What was answered is left in `answers`.
 */
export async function findMatch<Page extends { readonly steps: readonly Step[] }>(
  visit: Visit,
  candidates: readonly Page[],
  answers: unknown[],
): Promise<Page | undefined> {
  const { rowCache } = visit.site;
  const witnesses = new Map<SavedSelect, Witness | undefined>();
  let pages = candidates;
  for (let at = 0; pages.length > 0; at++) {
    const step = pages[0]!.steps[at];
    if (!step) return pages[0];
    const { source } = step;
    // The witness is read before the rows, so that a write in between leaves it out of date, and not them.
    if (source && !witnesses.has(source)) witnesses.set(source, await rowCache.witnessOf(source));
    const witness = source && witnesses.get(source);
    const vouched = source && pages.find(({ steps }) => rowCache.vouches(source, steps[at]!.witness, witness));

    let answer = vouched ? vouched.steps[at]!.answer : step.question(visit, ...step.args);
    if (answer instanceof Promise) answer = await answer;
    answers.push(answer);
    pages = pages.filter((page) => page === vouched || isSame(page.steps[at]!.answer, answer));
    if (source && !vouched) for (const { steps } of pages) steps[at]!.witness = witness;
  }
  return undefined;
}
