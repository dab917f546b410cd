import type { Visit } from '../http/visit.js';
import type { SavedSelect } from '../saved/saved-query.js';
import { copyOf, sizeOf } from './plain-data.js';
import type { Witness } from './row-cache.js';

/**
 * Finds out something that can differ between two requests for one address: rows, or what a function of the host says.
 * It is asked again for later visitors, so it must be a top-level function, and give the host only copies of its arguments.
 */
export type Question<Args extends unknown[] = unknown[], Answer = unknown> = (visit: Visit, ...args: Args) => Answer;

export interface Step {
  readonly question: Question;
  readonly args: unknown[];
  readonly answer: unknown;
  /** Set when the answer can change only by an invalidation of this select's cached rows. */
  readonly source?: SavedSelect;
  /** The source's witness, as it was just before the answer was last confirmed. */
  witness?: Witness;
}

type Asked = Pick<Step, 'question' | 'args' | 'source'>;

const STEP_BYTES = 200;

/** The questions that one page asks while it is rendered, one at a time, with their answers. */
export class Recording {
  readonly steps: Step[] = [];
  /** In bytes. Infinity once the page depends on something that cannot be asked again and compared. */
  size = 0;
  private isAsking = false;

  /** `known` answers the first questions, which this request has been asked already. No hook runs twice for that. */
  constructor(private readonly known: readonly unknown[]) {}

  ask(visit: Visit, asked: Asked): unknown {
    const { question, args } = asked;
    if (this.isAsking) return question(visit, ...args);
    if (this.steps.length < this.known.length) return this.note(asked, this.known[this.steps.length]);
    this.isAsking = true;
    const answer = question(visit, ...args);
    if (!(answer instanceof Promise)) return this.note(asked, answer);
    return answer.then((settled) => this.note(asked, settled));
  }

  /** Outside a question, nothing could tell whether the host would do the same for the next visitor. */
  noteHostCall(): void {
    if (!this.isAsking) this.size = Infinity;
  }

  private note({ question, args, source }: Asked, given: unknown): unknown {
    const answer = copyOf(given);
    this.isAsking = false;
    this.size += STEP_BYTES + sizeOf(answer);
    this.steps.push({ question, args, source, answer, witness: undefined });
    return answer;
  }
}
