import { UnstaleError } from '../errors.js';

/** The server answered with an error. It is reachable, so this does not count towards opening the circuit breaker. */
export class BackendRefusal extends UnstaleError {
  constructor(message: string) {
    super('BACKEND_REFUSED', message);
  }
}
