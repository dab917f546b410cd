import { foldText } from './fold.js';

const ANY_RUN = -1;
const ANY_CHARACTER = -2;

/** Matches as LIKE does, in time bounded by the product of the two lengths. */
export function likeMatcher(pattern: string, escape = '\\', caseSensitive = false): (text: string) => boolean {
  const weigh = caseSensitive ? (text: string) => text : foldText;
  const characters = [...pattern];
  const steps: number[] = [];
  for (let at = 0; at < characters.length; at++) {
    const character = characters[at]!;
    if (character === '%') steps.push(ANY_RUN);
    else if (character === escape && at + 1 < characters.length) steps.push(weigh(characters[++at]!).codePointAt(0)!);
    else steps.push(character === '_' ? ANY_CHARACTER : weigh(character).codePointAt(0)!);
  }
  return (text) => matches(weigh(text), steps);
}

/** On a mismatch only the latest `%` takes one more character: whatever an earlier one could gain, it can too. */
function matches(text: string, steps: readonly number[]): boolean {
  let step = 0;
  let retryStep = -1;
  let retryAt = 0;
  for (let at = 0; at < text.length;) {
    if (steps[step] === ANY_RUN) {
      retryStep = ++step;
      retryAt = at;
      if (step === steps.length) return true;
    } else if (steps[step] === ANY_CHARACTER || steps[step] === text.codePointAt(at)) {
      step++;
      at = after(text, at);
    } else if (retryStep === -1) {
      return false;
    } else {
      step = retryStep;
      at = retryAt = after(text, retryAt);
    }
  }
  while (steps[step] === ANY_RUN) step++;
  return step === steps.length;
}

function after(text: string, at: number): number {
  return at + (text.codePointAt(at)! > 0xffff ? 2 : 1);
}
