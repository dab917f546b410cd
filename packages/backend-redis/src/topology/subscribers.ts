import { IdleTimer, type Clock } from '@unstale/core';
import type { Subscriber } from '../wire/subscriber.js';

/** The subscribers of a topology. They are connected only for as long as its caches keep making calls. */
export class Subscribers {
  readonly #all: Subscriber[] = [];
  readonly #idle: IdleTimer;

  constructor(clock: Clock) {
    this.#idle = new IdleTimer(clock, () => this.#all.forEach((subscriber) => subscriber.suspend()));
  }

  add(subscriber: Subscriber): Subscriber {
    this.#all.push(subscriber);
    return subscriber;
  }

  noteCall(): void {
    this.#idle.touch();
    for (const subscriber of this.#all) subscriber.resume();
  }

  close(): void {
    this.#idle.stop();
    for (const subscriber of this.#all) subscriber.close();
  }
}
