import { messageOf, UnstaleError } from './errors.js';
import { didYouMean } from './spelling.js';

type Listener<Event> = (event: Event) => void;

/** Typed events. Check `listening[name]` before building an event, so that an event with no listener costs nothing. */
export class Emitter<Events> {
  readonly listening: Record<keyof Events, boolean>;
  readonly #listeners = new Map<keyof Events, readonly Listener<never>[]>();

  constructor(names: readonly (keyof Events & string)[]) {
    this.listening = Object.fromEntries(names.map((name) => [name, false])) as Record<keyof Events, boolean>;
  }

  /** Returns a function that removes the listener. */
  on<Name extends keyof Events & string>(name: Name, listener: Listener<Events[Name]>): () => void {
    if (!Object.hasOwn(this.listening, name)) {
      const known = Object.keys(this.listening);
      const hint = didYouMean(String(name), known) || ` Use one of: ${known.join(', ')}.`;
      throw new UnstaleError('INVALID_ARGUMENT', `There is no event "${name}".${hint}`);
    }
    if (typeof listener !== 'function') {
      throw new UnstaleError('INVALID_ARGUMENT', `Pass a function as the listener for "${name}".`);
    }
    this.#replace(name, [...this.#of(name), listener]);
    return () =>
      this.#replace(
        name,
        this.#of(name).filter((other) => other !== listener),
      );
  }

  /** A listener that throws becomes a process warning: it must not break the operation that it observes. */
  emit<Name extends keyof Events & string>(name: Name, event: Events[Name]): void {
    for (const listener of this.#of(name)) {
      try {
        listener(event as never);
      } catch (error) {
        process.emitWarning(`A listener for "${name}" threw: ${messageOf(error)}`, 'UnstaleWarning');
      }
    }
  }

  #of(name: keyof Events): readonly Listener<never>[] {
    return this.#listeners.get(name) ?? [];
  }

  #replace(name: keyof Events, listeners: readonly Listener<never>[]): void {
    this.#listeners.set(name, listeners);
    this.listening[name] = listeners.length > 0;
  }
}
