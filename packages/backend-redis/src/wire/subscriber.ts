import { UnstaleError, messageOf, type Clock } from '@unstale/core';
import type { OpenControlConnection, ControlConnection } from './control-connection.js';

const PING_INTERVAL_MS = 5000;
const FIRST_RETRY_MS = 100;
const LONGEST_RETRY_MS = 2000;

export interface Subscription {
  readonly channel: string;
  readonly onMessage: (message: string) => void;
  /** Called when the connection is lost, and again once the server has confirmed the subscription. */
  readonly onGap?: () => void;
  /** Called once the server has confirmed the subscription after an outage. */
  readonly onResubscribed?: () => void;
  /** Called once for each outage. */
  readonly onError?: (error: unknown) => void;
}

/** Keeps subscriptions alive on a connection of their own, which never keeps the process alive. */
export class Subscriber {
  readonly #connect: OpenControlConnection;
  readonly #timeout: number;
  readonly #clock: Clock;
  readonly #subscriptions = new Set<Subscription>();
  #attempt: AbortController | undefined;
  #connection: ControlConnection | undefined;
  #cancelTimer: (() => void) | undefined;
  #failures = 0;
  #isSuspended = true;

  constructor(connect: OpenControlConnection, timeout: number, clock: Clock) {
    this.#connect = connect;
    this.#timeout = timeout;
    this.#clock = clock;
  }

  /** Returns a function that ends the subscription. */
  add(subscription: Subscription): () => void {
    this.#subscriptions.add(subscription);
    if (this.#connection) this.#subscribe(this.#attempt!, this.#connection, subscription);
    else if (this.#subscriptions.size === 1 && !this.#isSuspended) this.#start();
    return () => {
      if (this.#subscriptions.delete(subscription) && this.#subscriptions.size === 0) this.#stop();
    };
  }

  /** Disconnects until `resume`. A new subscriber is suspended. */
  suspend(): void {
    this.#isSuspended = true;
    this.#stop();
    for (const subscription of this.#subscriptions) subscription.onGap?.();
  }

  resume(): void {
    if (!this.#isSuspended) return;
    this.#isSuspended = false;
    if (this.#subscriptions.size > 0) this.#start();
  }

  close(): void {
    this.#subscriptions.clear();
    this.#stop();
  }

  #start(): void {
    const attempt = (this.#attempt = new AbortController());
    this.#expectAnswer(attempt);
    this.#connect(attempt.signal).then(
      (connection) => {
        if (this.#attempt !== attempt) return connection.close();
        this.#connection = connection;
        connection.socket.once('close', () => this.#fail(attempt, new Error('the connection was closed')));
        connection.onMessage((channel, message) => {
          for (const subscription of this.#subscriptions) {
            if (subscription.channel === channel) subscription.onMessage(message);
          }
        });
        for (const subscription of this.#subscriptions) this.#subscribe(attempt, connection, subscription);
        this.#ping(attempt, connection);
      },
      (error) => this.#fail(attempt, error),
    );
  }

  #subscribe(attempt: AbortController, connection: ControlConnection, subscription: Subscription): void {
    connection.call('subscribe', [subscription.channel]).then(
      () => {
        if (this.#failures > 0) subscription.onResubscribed?.();
        this.#failures = 0;
        subscription.onGap?.();
      },
      (error) => this.#fail(attempt, error),
    );
  }

  /** Without pings, a dead connection cannot be told from one on which nothing is published. */
  #ping(attempt: AbortController, connection: ControlConnection): void {
    this.#expectAnswer(attempt);
    connection.call('ping', []).then(
      () => this.#attempt === attempt && this.#after(PING_INTERVAL_MS, () => this.#ping(attempt, connection)),
      (error) => this.#fail(attempt, error),
    );
  }

  #expectAnswer(attempt: AbortController): void {
    this.#after(this.#timeout * 1000, () => this.#fail(attempt, new Error('no answer in time')));
  }

  #fail(attempt: AbortController, cause: unknown): void {
    if (this.#attempt !== attempt) return;
    this.#stop();
    this.#after(Math.min(FIRST_RETRY_MS * 2 ** this.#failures, LONGEST_RETRY_MS), () => this.#start());
    if (this.#failures++ > 0) return;
    const error = new UnstaleError(
      'SUBSCRIPTION_LOST',
      `The Redis subscription failed (${messageOf(cause)}). Until it is back, local copies last for "maxStaleness".`,
      { cause },
    );
    for (const subscription of this.#subscriptions) {
      subscription.onGap?.();
      subscription.onError?.(error);
    }
  }

  #after(delay: number, callback: () => void): void {
    this.#cancelTimer?.();
    this.#cancelTimer = this.#clock.setTimer(callback, delay);
  }

  #stop(): void {
    this.#cancelTimer?.();
    this.#attempt?.abort();
    this.#connection?.close();
    this.#attempt = this.#connection = undefined;
  }
}
