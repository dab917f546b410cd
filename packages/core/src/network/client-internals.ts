import { UnstaleError } from '../errors.js';

export interface ClientLibrary {
  /** The name of the npm package. */
  readonly name: string;
  /** A version that is known to work. */
  readonly testedVersion: string;
}

/**
 * Throws `CLIENT_INCOMPATIBLE` unless a client library has the undocumented members that we use.
 *
 * @param members Whether each is as expected, by the name that the message gives it.
 */
export function checkClientInternals({ name, testedVersion }: ClientLibrary, members: Record<string, boolean>): void {
  const changed = Object.keys(members).filter((member) => !members[member]);
  if (changed.length === 0) return;
  throw new UnstaleError(
    'CLIENT_INCOMPATIBLE',
    `Unstale cannot use this version of ${name}: it lacks ${changed.join(', ')}. ` +
      `Upgrade Unstale, or run: npm install ${name}@${testedVersion}`,
  );
}
