/** Gives a process warning once for each topic. */
export class Warnings {
  readonly #topics = new Set<string>();

  once(topic: string, message: string | (() => string)): void {
    if (this.#topics.has(topic)) return;
    this.#topics.add(topic);
    process.emitWarning(typeof message === 'string' ? message : message(), 'UnstaleWarning');
  }
}

/** For topics that belong to no manager. */
export const processWarnings = new Warnings();
