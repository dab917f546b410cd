import { callOut, inThisContext } from '@unstale/wrapper';
import type { Command } from './mysql2-internals.js';

/** Keeps the end of a command from its caller until `release`. Rows still flow, so streams keep their back pressure. */
export class HeldAnswer {
  error: unknown;
  onError: ((error: unknown) => void) | undefined;
  #held: (() => void)[] | undefined = [];

  constructor(command: Command) {
    const { onResult } = command;
    if (onResult) {
      const callBack = inThisContext(onResult);
      command.onResult = (...args) => {
        if (args[0]) this.#fail(args[0]);
        this.#hold(() => callBack.apply(command, args));
      };
    }
    const emit = command.emit.bind(command);
    command.emit = (event: string, ...args: unknown[]) => {
      if (event === 'error') this.#fail(args[0]);
      // A write's result begins with a `fields` event that has none.
      const isEnd = event === 'end' || event === 'error' || (event === 'fields' && args[0] === undefined);
      if (!isEnd && !this.#held?.length) return emit(event, ...args);
      this.#hold(() => emit(event, ...args));
      return true;
    };
  }

  release(): void {
    const held = this.#held ?? [];
    this.#held = undefined;
    for (const action of held) callOut(action);
  }

  #hold(action: () => void): void {
    if (this.#held) this.#held.push(action);
    else action();
  }

  #fail(error: unknown): void {
    this.error ??= error;
    this.onError?.(error);
  }
}
