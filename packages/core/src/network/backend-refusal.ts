import { UnstaleError } from '../errors.js';

/** The server answered, and said no. That is no outage, so it does not count towards opening the breaker. */
export class BackendRefusal extends UnstaleError {
  constructor(message: string) {
    super('BACKEND_REFUSED', message);
  }
}
