import type { Schema } from '@unstale/sql';
import type { Session } from '../schema/session.js';

/** The schema as the script has left it so far. It is read again only when a statement needs it after a change. */
export class KnownSchema {
  #schema: Schema | undefined;

  constructor(private readonly session: Session) {}

  async get(): Promise<Schema> {
    return (this.#schema ??= await this.session.readSchema());
  }

  forget(): void {
    this.#schema = undefined;
  }
}
