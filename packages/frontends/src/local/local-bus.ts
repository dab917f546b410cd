import type { Backend } from '@unstale/core';
import type { InvalidationKind } from '../dependencies/invalidation-log.js';
import { randomId } from '../records/records.js';
import type { LocalLayer } from './local-layer.js';

const VERSION = 1;
const MAX_MESSAGE_LENGTH = 2 ** 16;

/** Drops other processes' local copies early, where the backend has a channel. No guarantee depends on it. */
export class LocalBus {
  readonly #sender = String(randomId());

  constructor(
    private readonly backend: Backend<object>,
    private readonly layer: LocalLayer,
  ) {
    backend.subscribe?.(
      (message) => this.#receive(message),
      () => layer.invalidate('all', []),
    );
  }

  announce(kind: InvalidationKind, names: readonly string[]): void {
    if (!this.backend.publish) return;
    const message = JSON.stringify([VERSION, this.#sender, kind, names]);
    if (message.length > MAX_MESSAGE_LENGTH) this.announce('all', []);
    else this.backend.publish(message);
  }

  #receive(message: string): void {
    const [version, sender, kind, names] = parse(message);
    if (sender === this.#sender) return;
    const understood = version === VERSION && (kind === 'keys' || kind === 'tags') && Array.isArray(names);
    if (understood) this.layer.invalidate(kind, names.map(String));
    else this.layer.invalidate('all', []);
  }
}

function parse(message: string): unknown[] {
  try {
    const fields: unknown = JSON.parse(message);
    return Array.isArray(fields) ? fields : [];
  } catch {
    return [];
  }
}
