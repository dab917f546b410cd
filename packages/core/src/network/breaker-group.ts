import type { BreakerState } from '../events.js';

type Listener = (state: BreakerState) => void;

/** Combines the circuit breakers of several servers into one state, the worst of them, and reports its changes. */
export class BreakerGroup {
  readonly #listeners = new Set<Listener>();
  #state: BreakerState = 'closed';

  /** Returns a function that removes the listener. */
  watch(listener: Listener): () => void {
    this.#listeners.add(listener);
    if (this.#state !== 'closed') listener(this.#state);
    return () => this.#listeners.delete(listener);
  }

  update(servers: readonly { readonly state: BreakerState }[]): void {
    const states = servers.map((server) => server.state);
    const worst = (['open', 'half-open'] as const).find((state) => states.includes(state)) ?? 'closed';
    if (worst === this.#state) return;
    this.#state = worst;
    for (const listener of this.#listeners) listener(worst);
  }
}
