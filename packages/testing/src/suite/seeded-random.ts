import { setImmediate as nextTurn } from 'node:timers/promises';

/** Gives the same choices on every run, so that a failure can be repeated. */
export class SeededRandom {
  constructor(private state: number) {}

  below(limit: number): number {
    this.state = (Math.imul(this.state, 1664525) + 1013904223) >>> 0;
    return Math.floor((this.state / 2 ** 32) * limit);
  }

  pick<T>(items: readonly T[]): T {
    return items[this.below(items.length)]!;
  }

  some<T>(items: readonly T[]): T[] {
    return items.filter(() => this.below(3) === 0);
  }

  async yieldRandomly(): Promise<void> {
    for (let turns = this.pick([0, 0, 1, 2, 9]); turns > 0; turns--) await nextTurn();
  }
}
